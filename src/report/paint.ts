export type Paint = Pick<typeof import('picocolors'), 'bold' | 'dim' | 'red' | 'yellow' | 'green' | 'cyan'>;

const PLAIN: Paint = { bold: String, dim: String, red: String, yellow: String, green: String, cyan: String };

/** picocolors opens standard output as it loads, which a report without colour can do without. */
export function paintOf(colour: boolean): Paint {
  return colour ? (require('picocolors') as typeof import('picocolors')).createColors(true) : PLAIN;
}
