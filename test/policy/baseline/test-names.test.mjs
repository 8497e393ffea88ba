import { expect, test } from 'vitest';
import { testPattern } from '../../../src/policy/baseline/test-names';
import { scopeMatcher } from '../../../src/policy/rules/matcher';

test.each([
  ['tests.test_pay > test_refunds[cash-4]', 'tests.test_pay > test_refunds[*]'],
  ['shop.PayTest > refunds(String)[1]', 'shop.PayTest > refunds(String)[*]'],
  ['shop.PayTest > refunds(String)[2] cash', 'shop.PayTest > refunds(String)[*] *'],
  ['shop.PayTest > refunds(String) [2]', 'shop.PayTest > refunds(String) [*]'],
  ['shop.PayTest > [1] cash, 4', 'shop.PayTest > [*] *'],
  ['Shop.PayTest.Refunds(kind: "cash")', 'Shop.PayTest.Refunds(*)'],
  ['Refunds ("cash")', 'Refunds (*)'],
  ['PayTest > testRefunds with data set #0', 'PayTest > testRefunds with data set *'],
  ['example.com/shop > TestRefunds/cash#01', 'example.com/shop > TestRefunds/cash#*'],
  ['loads 3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10', 'loads *'],
  ['pay.test.mjs > refunds (twice) > case 2', 'pay.test.mjs > refunds (twice) > case 2'],
  ['shop.PayTest > refunds()', 'shop.PayTest > refunds()'],
  ['3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10', '3f2b8c1e-9d4a-4f6b-8a21-77c0de55ab10'],
])('the test %j is listed as %j', (name, pattern) => {
  expect([testPattern(name), scopeMatcher([pattern])(name)]).toEqual([pattern, true]);
});
