// For a task that writes a report like that of `verify`. `themewright/api` exports these as `reports`.
export { counted, formatSize } from '../disk/terminal.ts';
export { type Content, dataUrl, html, removeReport, type Report, table, writeReport } from '../verify/report/report.ts';
