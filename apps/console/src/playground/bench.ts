import { sessionStore } from '../api/session.ts';
import { parseInstructions } from '../editor/use-verdict.ts';
import { formatInstructions } from '../format.ts';
import { Store } from '../store.ts';
import { RECIPES, type RecipeName } from './recipes.ts';
import { createAssembly, uploadAll } from './upload.ts';

/** The playground's state. It outlives the page, so a look at another one loses no edit or upload. */
interface Bench {
  recipe: RecipeName | null;
  text: string;
  files: readonly File[];
  assemblyId: string | null;
  isStarting: boolean;
  error: Error | null;
}

const IDLE = { assemblyId: null, isStarting: false, error: null };

function benchFor(recipe: RecipeName): Bench {
  const text = formatInstructions({ steps: RECIPES[recipe].steps });
  return { ...IDLE, recipe, text, files: [] };
}

export const benchStore = new Store(benchFor('Photo pack'));

// Instructions may hold secrets, which are not for whoever logs in next.
sessionStore.subscribe(() => benchStore.set(benchFor('Photo pack')));

export function changeBench(changes: Partial<Bench>): void {
  benchStore.set({ ...benchStore.get(), ...changes });
}

export function loadRecipe(recipe: RecipeName): void {
  benchStore.set({ ...benchFor(recipe), files: benchStore.get().files });
}

/** An edited recipe is no longer that recipe. */
export function editText(text: string): void {
  if (text !== benchStore.get().text) changeBench({ recipe: null, text });
}

export function loadText(text: string): void {
  changeBench({ ...IDLE, recipe: null, text });
}

export async function runBench(): Promise<void> {
  const { text, files, isStarting } = benchStore.get();
  if (isStarting) return;
  changeBench({ ...IDLE, isStarting: true });
  let assemblyId = null;
  try {
    assemblyId = await createAssembly(parseInstructions(text), files.length);
    changeBench({ assemblyId, isStarting: false });
    await uploadAll(assemblyId, files);
  } catch (error) {
    if (benchStore.get().assemblyId === assemblyId)
      changeBench({ error: error as Error, isStarting: false });
  }
}
