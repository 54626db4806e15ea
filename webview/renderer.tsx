import { render } from 'preact';
import type { JSX } from 'preact';
import type { ActivationFunction } from 'vscode-notebook-renderer';
import type { liveMark } from '../src/protocol/outputs.ts';
import { Boundary } from './components/boundary.tsx';
import { Empty } from './components/controls.tsx';
import { Editor } from './editor.ts';
import { ComparisonView } from './outputs/comparison.tsx';
import { readOutput } from './outputs/read.ts';
import type { Reading } from './outputs/read.ts';
import { RunView } from './outputs/run.tsx';
import { BatchView, MultistartView } from './outputs/solves.tsx';
import { FindingsView, PlotView, ProblemView, TableView } from './outputs/values.tsx';
import { adoptStyles } from './styles/index.ts';

/** `live`: a kernel sent this output, and will redraw it as its work goes on. */
function viewOf(reading: Reading, live: boolean): JSX.Element {
  switch (reading.kind) {
    case 'run':
      return <RunView run={reading.output} json={reading.json} live={live} />;
    case 'batch':
      return <BatchView batch={reading.output} />;
    case 'comparison':
      return <ComparisonView comparison={reading.output} live={live} />;
    case 'multistart':
      return <MultistartView multistart={reading.output} live={live} />;
    case 'plot':
      return <PlotView plot={reading.output} />;
    case 'table':
      return <TableView table={reading.output} />;
    case 'problem':
      return <ProblemView summary={reading.output} />;
    case 'findings':
      return <FindingsView findings={reading.output.findings} />;
    case 'unreadable':
      return <Empty>{reading.message}</Empty>;
  }
}

export const activate: ActivationFunction = (context) => {
  adoptStyles();
  const send = context.postMessage?.bind(context);
  // An output that is drawn again keeps its root, and with it its plots, its tab and its scroll.
  const roots = new Map<string, HTMLElement>();
  return {
    renderOutputItem(item, element) {
      const root = roots.get(item.id) ?? Object.assign(document.createElement('div'), { className: 'karush' });
      roots.set(item.id, root);
      if (root.parentElement !== element) element.replaceChildren(root);
      const live = (item.metadata as Partial<typeof liveMark> | undefined)?.karushLive === true;
      const reading = readOutput(item.mime, () => item.json());
      const view = viewOf(reading, live);
      render(
        <Editor.Provider value={send}>
          <Boundary>{view}</Boundary>
        </Editor.Provider>,
        root,
      );
    },
    disposeOutputItem(id) {
      for (const key of id === undefined ? [...roots.keys()] : [id]) {
        const root = roots.get(key);
        if (root) render(null, root);
        roots.delete(key);
      }
    },
  };
};
