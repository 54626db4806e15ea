import { createContext } from 'preact';
import type { RendererMessage } from '../src/protocol/inspector.ts';

export type Send = (message: RendererMessage) => void;

/** How a view reaches the extension; undefined where it cannot, and then the controls that need it are left out. */
export const Editor = createContext<Send | undefined>(undefined);
