/** In a rule that has a `cause`, this stands for one word, such as a user's name. */
export const NAME = '<name>';

/** A word as `<name>` takes it. Values may be part of it. */
export const WORD = String.raw`(?:[^\s"'\`()[\]{}<>,;:=!?|]|<\*>|(?<=\b[A-Z]):(?=\\))+`;

const OUTCOMES =
  /^(?:no|not|none|null|nil|undefined|unknown|invalid|illegal|bad|wrong|empty|missing|down|dead|lost|gone|full|busy|broken|corrupt|stale|absent|offline|inactive|reset|timeout|error|errors|failure|fatal|panic|crash|conflict|mismatch|overflow|forbidden|exception|un[a-z]+ble|[a-z]{3,}ed|[a-z]{4,}ing|\w+(?:error|exception))\W*$/i;

/** "user table not found" and "cannot save user email" are about no one user. */
const PARTS =
  /^(?:(?:table|database|schema|column|field|config|setting|preference|profile|record|session|connection|request|email|password|avatar|phone|role|permission|token|quota|limit|balance|list|queue|pool|certificate)s?|index|cache|store|storage|directory|repository|address|query|read|write)$/;

/** Whether a word may say what went wrong, or with what. Such a word is never taken for a name. */
export function tellsOutcome(word: string): boolean {
  // "Alfred" and "Fleming" are names.
  return PARTS.test(word) || (OUTCOMES.test(word) && !/^[A-Z][a-z]+(?:red|med|ing)$/.test(word));
}

/** Tests a template against one in which `<name>` stands for a word. */
export function nameMatcher(pattern: string): (template: string) => boolean {
  const pieces = pattern.split(NAME).map((piece) => piece.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const regex = new RegExp(`^${pieces.join(`(${WORD})`)}$`);
  return (template) => regex.exec(template)?.slice(1).some(tellsOutcome) === false;
}
