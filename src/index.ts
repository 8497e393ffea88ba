/// <reference lib="esnext.disposable" preserve="true" />
export type { Options } from './config/settings';
export { type ScanOptions, scan } from './operations/scan';
export { type Started, start } from './operations/start';
export { type VerifyOptions, verify } from './operations/verify';
export type { Finding, FindingKind, Group } from './policy/finding';
export type { ExpectationUsage as ExpectationAccount, RuleUsage as RuleAccount } from './policy/rules/usage';
export type { Level } from './records/level';
export { formatReport, type ReportFormat } from './report/formats';
export type { Report, SourceSummary as SourceAccount, Verdict } from './report/report';
export { destination } from './testing/capture';
export { currentScope } from './testing/context';
export { LogcheckError } from './testing/failure';
export { type LoggedRecord, type LogScope, openScope, type ScopeOptions } from './testing/log-scope';
export type { Allowed, Expected, RecordMatcher } from './testing/matchers';
export { type Notice as Remark, Trouble } from './trouble';
