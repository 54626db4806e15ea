import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { patience } from './basics.js';

const inTime = () => ({ signal: AbortSignal.timeout(patience) });

/** The test's end of the line to the extension in driver/, which finds the port in `portFile`. */
export async function listenForDriver(portFile) {
  const replies = new EventEmitter();
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket);
    // A window that reloads drops its line.
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        const reply = JSON.parse(line);
        replies.emit(`reply ${reply.id}`, reply);
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  writeFileSync(portFile, String(server.address().port));

  let calls = 0;
  return {
    nextConnection: () => once(server, 'connection', inTime()),
    async evaluate(action, ...args) {
      const id = ++calls;
      sockets.at(-1).write(`${JSON.stringify({ id, source: String(action), args })}\n`);
      const [{ value, error }] = await once(replies, `reply ${id}`, inTime()).catch(() => [
        { error: `No answer to ${action} ${args}` },
      ]);
      if (error) throw new Error(error);
      return value;
    },
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
