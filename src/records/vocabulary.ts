import { LEVELS, type Level } from './level';

export interface LevelWord {
  readonly level: Level;
  /** Also an everyday word or name, so in text it counts only in capitals or in a bracket of its own. */
  readonly wary: boolean;
}

const NAMES: Record<Level, string> = {
  trace: 'trace trc trce trac finest verbose vrb silly trace1 trace2 trace3 trace4 trace5 trace6 trace7 trace8',
  debug: 'debug dbg dbug debu debug1 debug2 debug3 debug4 debug5',
  info: 'info inf information informational notice',
  warn: 'warn warning wrn',
  error: 'error err eror erro severe dpanic',
  fatal: 'fatal ftl fata critical crit emerg emergency',
};

/** With the translations of java.util.logging and PostgreSQL. */
const WARY_NAMES: Record<Level, string> = {
  trace: 'finer verb feiner',
  debug: 'fine fein précis detallado detalhado 普通 详细 미세',
  info: 'log note noti system config success http audit security infos konfiguration información informazioni informações hinweis 情報 信息 資訊 정보 сообщение',
  warn: 'deprecation warnung avertissement attention advertencia advertência avvertenza attenzione varning 警告 경고 предупреждение',
  error: 'exception schwerwiegend grave allvarlig fehler erreur errore 重大 严重 嚴重 심각 ошибка',
  fatal: 'alert crt cri panic pani pnc panik важно паника',
};

/** One-letter levels of logcat, glog, CUPS, MongoDB, Tornado and their kin. */
export const LETTERS: Readonly<Record<string, Level | undefined>> = {
  T: 'trace',
  V: 'trace',
  D: 'debug',
  I: 'info',
  N: 'info',
  W: 'warn',
  E: 'error',
  F: 'fatal',
  C: 'fatal',
};

/** Labels that stand where a level would, on lines that continue the record before them: PostgreSQL's. */
const DETAIL_LABELS = new Set(
  'DETAIL HINT STATEMENT CONTEXT QUERY LOCATION BACKTRACE ANWEISUNG TIPP DÉTAIL INSTRUCTION'.split(' '),
);

/** Tags that look like a logger's name, but that a framework puts on every line. */
const PROGRAM_TAGS = new Set(['Nest']);

export const isDetailLabel = (word: string) => DETAIL_LABELS.has(word);
export const isProgramTag = (word: string) => PROGRAM_TAGS.has(word);

/** The words that name levels, in any letter case. A user's names replace built-in ones. */
export class Vocabulary {
  private readonly words = new Map<string, LevelWord>();
  private longest = 0;

  constructor(readonly ownNames: Readonly<Record<string, Level>> = {}) {
    for (const level of LEVELS) {
      for (const name of NAMES[level].split(' ')) this.add(name, { level, wary: false });
      for (const name of WARY_NAMES[level].split(' ')) this.add(name, { level, wary: true });
    }
    for (const [name, level] of Object.entries(ownNames)) this.add(name.toLowerCase(), { level, wary: false });
  }

  private add(name: string, word: LevelWord): void {
    this.words.set(name, word);
    this.longest = Math.max(this.longest, name.length);
  }

  find(word: string): LevelWord | undefined {
    return word.length > this.longest ? undefined : this.words.get(word.toLowerCase());
  }

  /** For a slot that can only hold a level, where a letter or slog's `ERROR+2` is safe to read. */
  inField(value: string): Level | undefined {
    const word = value.trim();
    const known = this.find(word) ?? this.find(word.replace(/[+-]\d{1,2}$/, ''));
    if (known) return known.level;
    if (word.length === 1) return LETTERS[word.toUpperCase()];
    return /^(?:fail|failure|fault)$/i.test(word) ? 'error' : undefined;
  }

  /** The names in lower case. */
  entries(): Iterable<[string, LevelWord]> {
    return this.words;
  }
}
