/// <reference lib="esnext.disposable" preserve="true" />
export type { Options, VerifyOptions } from './config/options';
export { type ScanOptions, scan } from './operations/scan';
export { type Started, start } from './operations/start';
export { verify } from './operations/verify';
export type { CallSite, Finding, FindingKind, Group } from './policy/finding';
export type { ExpectationUsage as ExpectationAccount, RuleUsage as RuleAccount } from './policy/rules/usage';
export type { Level } from './records/level';
export { formatReport, type ReportFormat } from './report/formats';
export type { Report, SourceSummary as SourceAccount, Verdict } from './report/report';
export { destination } from './testing/capture/output';
export { LogcheckError } from './testing/failure';
export type { LoggedRecord, LogScope, ScopeOptions } from './testing/log-scope';
export type { Allowed, Expected, RecordMatcher } from './testing/matchers';
export { currentScope, openScope } from './testing/open-scope';
export { type Notice, type Notice as Remark, Trouble } from './trouble';
