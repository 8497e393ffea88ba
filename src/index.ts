/// <reference lib="esnext.disposable" preserve="true" />
export type { Options } from './config/settings';
export { type ScanOptions, scan } from './operations/scan';
export { type Started, start } from './operations/start';
export { type VerifyOptions, verify } from './operations/verify';
export type { ExpectationAccount, RuleAccount } from './policy/accounts';
export type { Finding, FindingKind, Group } from './policy/finding';
export type { Level } from './records/level';
export { formatReport, type ReportFormat } from './report/formats';
export type { Report, SourceAccount, Verdict } from './report/report';
export { destination } from './testing/capture';
export { currentScope } from './testing/context';
export { LogcheckError } from './testing/failure';
export { type LoggedRecord, type LogScope, openScope, type ScopeOptions } from './testing/log-scope';
export type { Allowed, Expected, RecordMatcher } from './testing/matchers';
export { type Remark, Trouble } from './trouble';
