import { render } from 'preact';
import type { PanelMessage, PanelUpdate } from '../src/protocol/inspector.ts';
import { withholdPlotlyStyles } from './charts/plotly.ts';
import { Boundary } from './components/boundary.tsx';
import { Editor } from './editor.ts';
import type { Send } from './editor.ts';
import { Inspector } from './panel/inspector.tsx';
import { connectKernel, Kernel } from './panel/kernel.tsx';
import { adoptStyles } from './styles/index.ts';
import panelStyles from './styles/panel.css';

const editor = acquireVsCodeApi();
const post = (message: PanelMessage): void => editor.postMessage(message);
const send: Send = (message) => (message.type === 'open-inspector' ? undefined : post(message));
const kernel = connectKernel(post);

adoptStyles(panelStyles);
withholdPlotlyStyles();
const root = document.body.appendChild(Object.assign(document.createElement('main'), { className: 'karush k-panel' }));

window.addEventListener('message', ({ data: update }: MessageEvent<PanelUpdate>) => {
  if (update.type === 'answer') kernel.receive(update);
  if (update.type !== 'show') return;
  render(
    <Editor.Provider value={send}>
      <Kernel.Provider key={update.solve} value={(query) => kernel.ask(update.solve, query)}>
        <Boundary>
          <Inspector target={update} />
        </Boundary>
      </Kernel.Provider>
    </Editor.Provider>,
    root,
  );
});
post({ type: 'ready' });
