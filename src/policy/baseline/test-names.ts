import { REDACTED } from '../kinds/secrets';

/** How runners write a test's parameters into its name, and the values that differ from one run to the next. */
const VARYING: readonly (readonly [pattern: RegExp, replacement: string])[] = [
  // JUnit 5 in Gradle's reports: `PayTest > [1] cash, 4`
  [/(^| > )\[\d+\] .*$/s, '$1[*] *'],
  // pytest, JUnit 4 and Surefire: `test_refunds[cash-4]`, `refunds(String)[1]`, `refunds(String) [1]`
  [/(?<=[\w)]|\) (?=\[\d+\]))\[.*\]( .*)?$/s, '[*]*'],
  // .NET: `Refunds(kind: "cash")`, `Refunds ("cash",4)`
  [/(?<=\w)(?:\((?=\w+: |["\d-])|( )\((?=")).*\)$/s, '$1(*)'],
  // PHPUnit, and Go's subtests with equal names
  [/ with data set (?:#\d+|".*").*$/s, ' with data set *'],
  [/#\d\d+(?=$|\/)/g, '#*'],
  [
    /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\b0x[\da-f]{6,}|(?<=@)[\da-f]{5,8}\b|\b(?=[a-f]*\d)[\da-f]{12,}\b|\b\d{10,}\b|(?<=\/tmp\/)[^\s'"]+|\d{4}-\d\d-\d\d[T _][\d:.]+Z?/gi,
    '*',
  ],
];

/** A `scope` for a test with any parameters. */
export function testPattern(redactedName: string): string {
  const name = redactedName.replaceAll(REDACTED, '*');
  const pattern = VARYING.reduce((rest, [varying, replacement]) => rest.replace(varying, replacement), name);
  // A name with nothing else in it would stand for every test.
  return /[^*\s]/.test(pattern)
    ? pattern.replace(/\[\*\]\*$/, name.endsWith(']') ? '[*]' : '[*] *')
    : name.replaceAll('*', '?') || '?';
}
