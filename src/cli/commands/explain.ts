import { explanationHeading, explanationRow } from '../../report/explanation';
import { printableJson } from '../../report/sanitise';
import { Trouble } from '../../trouble';
import type { CommandSpec } from '../command';
import { wholeFileOptionsOf } from '../flags';
import { styleOf } from '../terminal';

const BATCH_LENGTH = 64 * 1024;

export const explain: CommandSpec = {
  usage: 'explain <files...>',
  summary: 'show how each record is read, and what decides it',
  examples: ['explain logs/app.log', 'explain - --format json < app.log'],
  shared: [
    '--config',
    '--fail-on',
    '--no-fail-on-exception',
    '--fail-on-suspect',
    '--strict',
    '--markers',
    '--allow',
    '--format',
    '--no-color',
  ],
  async execute({ args, flags, terminal, presenter }) {
    const json = presenter.format === 'json';
    if (!json && presenter.format !== 'text')
      throw new Trouble('usage', '"explain" prints text or json. For other formats, use "scan".');
    const { explain } = await import('../../operations/explain.js');
    const { stdout } = terminal;
    const { colour = false, columns } = styleOf(stdout, terminal, flags.color !== false);
    const options = wholeFileOptionsOf(flags, terminal, args);
    let batch = json ? '{"version":1,"records":[' : '';
    let source: string | undefined;
    const report = await explain(options, (record) => {
      if (json) batch += `${source === undefined ? '' : ','}\n${printableJson(JSON.stringify(record))}`;
      else
        batch +=
          (record.source === source ? '' : explanationHeading(record.source)) + explanationRow(record, colour, columns);
      source = record.source;
      if (batch.length < BATCH_LENGTH) return;
      stdout.write(batch);
      batch = '';
    });
    const { verdict, total, sources, notices, errors } = report;
    const printer = presenter.printer();
    if (json) batch += `\n],${printableJson(JSON.stringify({ verdict, total, sources, notices, errors })).slice(1)}\n`;
    else if (sources.length > 0) batch += `\n${printer.notices(notices)}${printer.summary(report)}`;
    stdout.write(batch);
    presenter.complain(errors);
    return verdict === 'error' ? 2 : 0;
  },
};
