import { parsedVariable } from '../variable.ts';
import { type Component, toComponents } from './app-files.ts';
import { appState } from './app-state.ts';

// From the most specific, so that one component's title cannot hide another's name.
const LOOKUP_FIELDS = ['did', 'alias', 'name', 'title'] as const;

const componentsFromVariable = parsedVariable('BLOCKLET_MOUNT_POINTS', (text) => {
  try {
    return toComponents(JSON.parse(text || '[]'));
  } catch (cause) {
    const example = '[{"name":"api","mountPoint":"/api","port":4000}]';
    throw new Error(`BLOCKLET_MOUNT_POINTS must be a JSON list of components, such as ${example}.`, { cause });
  }
});

export function currentComponents(): Component[] {
  return appState().components ?? componentsFromVariable();
}

export function findComponent(keyword: string | undefined): Component | undefined {
  if (!keyword) return undefined;
  const components = currentComponents();
  for (const field of LOOKUP_FIELDS) {
    const found = components.find((component) => component[field] === keyword);
    if (found) return found;
  }
  return undefined;
}
