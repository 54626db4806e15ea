import type { ComponentChildren, JSX } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { damaged } from '../outputs/read.ts';
import { Empty } from './controls.tsx';

/** Shows a message in place of a view that throws. */
export function Boundary({ children }: { children: ComponentChildren }): JSX.Element {
  const [error] = useErrorBoundary();
  return error ? <Empty>{damaged(String(error))}</Empty> : <>{children}</>;
}
