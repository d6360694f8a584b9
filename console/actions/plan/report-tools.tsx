import type { ReactElement } from 'react';
import { renderReport, type Report, reportParts } from '../../../src/report/page/page.js';
import { saveFile } from '../../api/download.js';
import { adoptStyles } from './report-styles.js';

function print(report: Report): void {
  document.querySelector('iframe.printed')?.remove();
  const frame = Object.assign(document.createElement('iframe'), {
    className: 'printed',
    title: 'The report',
    inert: true,
  });
  const page = document.body.appendChild(frame).contentDocument;
  if (!page) return;
  const { title, styles, body } = reportParts(report);
  // Without a doctype, tables would not inherit the font.
  page.write('<!doctype html><html lang="en"><body>');
  page.close();
  page.title = title;
  page.body.innerHTML = body.text;
  adoptStyles(page, styles.text);
  frame.contentWindow?.print();
}

function save(report: Report): void {
  saveFile(new Blob([renderReport(report)], { type: 'text/html' }), `action-${report.action.id}.html`);
}

export function ReportTools({ report }: { report: Report }): ReactElement {
  return (
    <>
      <button type="button" onClick={() => print(report)}>
        Print the report
      </button>
      <button type="button" onClick={() => save(report)}>
        Save it
      </button>
    </>
  );
}
