import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { Table2 } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import { services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { TextField, useForm } from '../../ui/fields';
import { Empty, Loaded, Loading, ProblemNotice } from '../../ui/status';
import { ImportOptions } from './ImportOptions';
import { ImportTree } from './ImportTree';
import './imports.css';
import { BLANK, recipeOf } from './recipe';

interface ImportProps {
  dataset: string;
  table?: string;
  /** Where the suggested file names start. */
  folder?: string;
}

export function ImportDialog({ dataset, table = '', folder = '' }: ImportProps): ReactNode {
  const form = useForm({ ...BLANK, table });
  const { values, field, set } = form;
  const source = useSettled(
    JSON.stringify({ table: values.table.trim(), encoding: values.encoding || undefined }),
  );
  const chosen = JSON.parse(source).table !== '';
  const read = useSteady(useQuery('import.table', chosen ? JSON.parse(source) : null));
  const known = chosen ? read.data : undefined;
  const formats = {
    urlFormat: values.urlFormat ?? known?.urlFormat ?? '',
    filenameFormat:
      values.filenameFormat ?? (known ? joinPath(folder.replace(/[{}]/g, '$&$&'), known.filenameFormat) : ''),
  };
  const recipe = recipeOf(dataset, values, formats.urlFormat, formats.filenameFormat);
  const complete = !!known && formats.urlFormat !== '' && formats.filenameFormat !== '' && recipe.key !== '';
  const settled = useSettled(complete ? JSON.stringify(recipe) : 'null');
  const current = useQuery('import.plan', JSON.parse(settled));
  const plan = useSteady(current);
  const ready = settled === JSON.stringify(recipe) ? current.data : undefined;

  // A column goes in at the cursor of the format that had it last.
  const last = useRef<[keyof typeof formats, HTMLInputElement]>(undefined);
  const formatField = (name: keyof typeof formats, label: string, hint?: string): ReactNode => (
    <div
      onFocusCapture={({ target }) => {
        if (target instanceof HTMLInputElement) last.current = [name, target];
      }}
    >
      <TextField
        label={label}
        hint={hint}
        mono
        value={formats[name]}
        onChange={(text) => set({ [name]: text })}
      />
    </div>
  );
  const insert = (column: string): void => {
    const [name = formats.urlFormat === '' ? 'urlFormat' : 'filenameFormat', input] = last.current ?? [];
    input?.setRangeText(`{${column}}`, input.selectionStart ?? 0, input.selectionEnd ?? 0, 'end');
    input?.focus();
    set({ [name]: input?.value ?? `${formats[name]}{${column}}` });
  };

  const close = useCloseDialog();
  const split = (): void => {
    close();
    services['batch.start'](dataset, { recipe, columns: known?.columns ?? [] });
  };

  return (
    <FormDialog
      title="Import from a table of URLs"
      size="full"
      submit={plan.data && complete ? `Import ${plural(plan.data.files, 'file')}` : 'Import'}
      canSubmit={!!ready}
      aside={
        <>
          <Button disabled={!ready} onClick={split}>
            Split into jobs…
          </Button>
          <span className="muted small clip">
            An import that is cut short goes on where it stopped when you run it again.
          </span>
        </>
      }
      onSubmit={() => void runJob('import.addUrls', recipe)}
    >
      <div className="import">
        <div className="stack">
          <PathField
            kind="file"
            label="Table"
            autoFocus
            placeholder="A CSV, TSV or JSON file"
            {...field('table')}
          />
          {(known?.encodingGuessed ||
            values.encoding !== '' ||
            (chosen && read.state === 'failed' && read.problem.code === 'bad-encoding')) && (
            <TextField label="Encoding" placeholder="windows-1252" {...field('encoding')} />
          )}
          {known && (
            <>
              {formatField('urlFormat', 'URL')}
              {formatField(
                'filenameFormat',
                'File name',
                'A / starts a folder, and // a subdataset. {_url_basename} is the end of the URL, and {_repindex} numbers equal names.',
              )}
              <fieldset className="field">
                <legend>Columns to insert · {plural(known.total, 'row')}</legend>
                <div className="import-columns">
                  {known.columns.map((name, at) => (
                    <button
                      type="button"
                      className="row"
                      key={name}
                      title="Insert this column"
                      onClick={() => insert(/[{}]/.test(name) ? String(at) : name)}
                    >
                      <code className="clip">{`{${name}}`}</code>
                      <span className="muted small clip">{known.rows[0]?.[at]}</span>
                    </button>
                  ))}
                </div>
              </fieldset>
              <ImportOptions form={form} columns={known.columns} />
            </>
          )}
        </div>
        <div className="stack">
          {chosen && read.state === 'failed' ? (
            <ProblemNotice heading="This table cannot be read" problem={read.problem} />
          ) : chosen && !known ? (
            <Loading label="Reading the table…" />
          ) : complete ? (
            <Loaded query={plan}>{(data) => <ImportTree plan={data} />}</Loaded>
          ) : (
            <Empty icon={Table2} title={known ? 'Fill in the formats' : 'Choose a table'}>
              Each row becomes a file that remembers its URL. You see the result here before anything changes.
            </Empty>
          )}
        </div>
      </div>
    </FormDialog>
  );
}
