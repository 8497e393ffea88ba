import type { Finding } from '../policy/finding';

/** What a report is shown with, in any format. */
export interface View {
  /** The file in which to paste suggested rules. */
  readonly configName?: string | undefined;
  /** List the findings by test, and not by kind. */
  readonly byTest?: boolean | undefined;
  /** The lines before each example were kept for the HTML report alone. */
  readonly hidesContext?: boolean | undefined;
}

export function contextOf({ context = [] }: Finding, { hidesContext }: View): string[] {
  return hidesContext ? [] : context;
}

export function configNameOf({ configName }: View): string {
  return configName ?? '.logcheck.yml';
}
