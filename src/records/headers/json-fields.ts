import { withoutEscapes } from '../lines/clean';
import { exceptionIn } from '../traces/exceptions';
import { holdsTrace } from '../traces/frames';
import type { Fields } from './header';
import { scanJson } from './json-scan';
import { undoEscapes } from './logfmt-fields';

const MAX_DEPTH = 6;
const MESSAGE_KEYS =
  'msg message record.message fields.message logevent.message @m @mt @message event body body.stringvalue short_message messagetemplate rendermessage text textpayload log eventmessage m'.split(
    ' ',
  );
const ERROR_KEYS = 'err.message error.message exception.message error err'.split(' ');
const LOGGER_KEYS =
  'logger logger_name loggername log.logger record.name sourcecontext category channel target component @module name c'.split(
    ' ',
  );
const TIME_KEYS = '@timestamp timestamp time ts @t datetime asctime t.$date record.time.repr instant.epochsecond'.split(
  ' ',
);
const TYPE_KEYS = (
  'err.type err.name error.type error.name error.kind exception.type exception.class exception.exception_class ' +
  'thrown.name context.exception.class record.exception.type attributes.exception.type'
).split(' ');
/** A list of frames. */
const FRAME_LIST_KEY = /(?:trace|stack|frames)$/;

/** Whether a JSON record could hold a stack trace, as a string with line breaks or as a list of frames. */
export function mayHoldTrace(text: string): boolean {
  return text.includes('\\n') || /(?:race|tack|ames)"\s{0,2}:\s{0,2}\[/i.test(text);
}

export const FRAME_LIST_TRIGGERS = ['trace', 'stack', 'frames', 'stacktrace', 'backtrace', 'stackframes'].map(
  (key) => String.raw`${key}[\\"' :]*\[`,
);

function decode(raw: string): string {
  const text = raw[0] === '"' ? raw.slice(1, raw.length > 1 && raw.endsWith('"') ? -1 : undefined) : raw;
  return text.includes('\\') ? withoutEscapes(undoEscapes(text)) : text;
}

export function jsonFields(text: string): Fields {
  const values = new Map<string, string>();
  const escaped: string[] = [];
  let trace: string | undefined;
  scanJson(text, text.indexOf('{'), {
    enters: (path) => path.length < 200 && path.split('.').length < MAX_DEPTH,
    value(path, start, end) {
      const raw = text.slice(start, end);
      const key = path.toLowerCase();
      const value = decode(raw);
      if (raw !== 'null' && !values.has(key)) values.set(key, value);
      if (raw.includes('\\')) escaped.push(value);
      if (
        raw[0] === '[' &&
        FRAME_LIST_KEY.test(key) &&
        /"(?:file|filename|line|lineno|func|function|method)"\s*:|\.\w{1,5}:\d/i.test(raw)
      ) {
        trace ??= value.replace(/",\s*"/g, '\n').replace(/^\[\s*"/, '');
      } else if (raw.includes('\\n') && holdsTrace(value)) trace ??= value;
      return false;
    },
  });
  const first = (keys: string[]) => keys.map((key) => values.get(key)).find((value) => value);
  return {
    message: first(MESSAGE_KEYS) ?? first(ERROR_KEYS) ?? text.replace(/\n\s*/g, ' '),
    logger: first(LOGGER_KEYS),
    timestamp: first(TIME_KEYS),
    decoded: escaped.length > 0 ? escaped.join('\n') : undefined,
    exception: first(TYPE_KEYS) ?? (trace === undefined ? undefined : exceptionIn(trace)?.type),
    trace,
  };
}
