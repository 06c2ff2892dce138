import { Code, Globe, Play, Save } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { InstructionsCard } from '../editor/instructions-card.tsx';
import { PipelinePreview } from '../editor/pipeline-preview.tsx';
import { servesFiles, takesUploads } from '../editor/steps.ts';
import { useLastSteps, useVerdict } from '../editor/use-verdict.ts';
import { useStore } from '../store.ts';
import { SaveTemplateDialog } from '../templates/save-template-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { Page } from '../ui/layout.tsx';
import { Empty, ErrorNotice } from '../ui/states.tsx';
import { benchStore, changeBench, editText, loadRecipe, runBench } from './bench.ts';
import { CodeDialog } from './code-dialog.tsx';
import { bytesOf, DropZone } from './drop-zone.tsx';
import { RecipePicker } from './recipe-picker.tsx';
import { RECIPES } from './recipes.ts';
import { Run } from './run.tsx';

export function Playground(): ReactNode {
  const { recipe, text, files, assemblyId, isStarting, error } = useStore(benchStore);
  const [dialog, setDialog] = useState<'code' | 'save'>();
  const close = (): void => setDialog(undefined);
  const lint = useVerdict(text);
  const steps = useLastSteps(lint.data);
  const { instructions, needs_signature: needsSignature = false } = lint.data ?? {};
  const isForCdn = servesFiles(steps) && !takesUploads(steps);
  const canRun = !isForCdn && (files.length > 0 || !takesUploads(steps));

  const run = (): void => void runBench();
  const onKeyDown = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => {
    if (key === 'Enter' && (ctrlKey || metaKey) && canRun) run();
  };
  const onFiles = (dropped: File[]): void => {
    changeBench({ files: dropped });
    run();
  };
  const actions = (
    <>
      <Button icon={Code} disabled={!instructions} onClick={() => setDialog('code')}>
        Copy as code
      </Button>
      <Button icon={Save} disabled={!instructions} onClick={() => setDialog('save')}>
        Save as template
      </Button>
      <Button
        icon={Play}
        tone="primary"
        title="Ctrl+Enter"
        isBusy={isStarting}
        disabled={!canRun}
        onClick={run}
      >
        Run
      </Button>
    </>
  );
  const preview = (
    <PipelinePreview steps={steps} note={recipe ? RECIPES[recipe].summary : undefined} />
  );
  const fileNames = files.map(({ name }) => name);
  return (
    <Page
      title="Playground"
      lead="Pick a recipe, drop some files, and watch it run."
      actions={actions}
    >
      <RecipePicker chosen={recipe} onChoose={loadRecipe} />
      <div className="workbench playground" onKeyDown={onKeyDown}>
        <InstructionsCard text={text} lint={lint} onChange={editText} />
        <div className="stack">
          {isForCdn ? (
            <div className="card cdn-prompt">
              <Empty
                icon={Globe}
                title="These steps answer CDN requests"
                action={
                  <Button tone="primary" onClick={() => setDialog('save')}>
                    Save and try it
                  </Button>
                }
              >
                Point the import at your files and save a template. Its page builds URLs, and plays
                them.
              </Empty>
            </div>
          ) : (
            <DropZone
              wants={recipe ? RECIPES[recipe].wants : 'files'}
              files={files}
              onFiles={onFiles}
            />
          )}
          <ErrorNotice error={error} />
          {assemblyId ? (
            <Run
              key={assemblyId}
              id={assemblyId}
              uploadBytes={bytesOf(files)}
              placeholder={preview}
            />
          ) : (
            preview
          )}
        </div>
      </div>
      {dialog === 'code' && instructions && (
        <CodeDialog
          instructions={instructions}
          needsSignature={needsSignature}
          fileNames={files.length === 0 && takesUploads(steps) ? ['photo.jpg'] : fileNames}
          onClose={close}
        />
      )}
      {dialog === 'save' && (
        <SaveTemplateDialog
          text={text}
          name={recipe?.toLowerCase().replaceAll(' ', '-')}
          onClose={close}
        />
      )}
    </Page>
  );
}
