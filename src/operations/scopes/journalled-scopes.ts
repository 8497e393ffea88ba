export { ScopeReplay as JournalledScopes } from './scope-replay';
