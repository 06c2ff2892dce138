import {
  AudioLines,
  Clapperboard,
  FileText,
  Globe,
  Images,
  Layers,
  Package,
  ShieldCheck,
  Tv,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { RECIPES, type RecipeName } from './recipes.ts';

const ICONS: Record<RecipeName, LucideIcon> = {
  'Photo pack': Package,
  'Image sizes': Images,
  'Upload gate': ShieldCheck,
  'PDF pages': FileText,
  'Web video': Clapperboard,
  'Adaptive HLS': Layers,
  Podcast: AudioLines,
  'Video on demand': Tv,
  'Image CDN': Globe,
};

interface RecipePickerProps {
  chosen: RecipeName | null;
  onChoose: (name: RecipeName) => void;
}

export function RecipePicker({ chosen, onChoose }: RecipePickerProps): ReactNode {
  return (
    <div className="recipes" role="group" aria-label="Starter recipes">
      {(Object.keys(RECIPES) as RecipeName[]).map((name) => {
        const Icon = ICONS[name];
        return (
          <button
            key={name}
            type="button"
            aria-pressed={name === chosen}
            title={RECIPES[name].summary}
            onClick={() => onChoose(name)}
          >
            <Icon />
            {name}
          </button>
        );
      })}
    </div>
  );
}
