import type { Answer, Prompt } from '@shared/contract/job';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, TextField, useForm } from '../../ui/fields';
import { Notice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';

/** A question from a running job. */
export function PromptDialog({ prompt }: { prompt: Prompt }): ReactNode {
  const { values, field } = useForm(
    Object.fromEntries(prompt.fields.map(({ name, value }) => [name, value ?? ''])),
  );
  const [checked, setChecked] = useState(prompt.checkbox?.checked ?? false);
  const reply = (answer: Answer | null): Promise<unknown> => call('job.answer', { id: prompt.id, answer });
  const firstEmpty = prompt.fields.find(({ value }) => !value)?.name;
  // Above the fields stands only what is asked; further paragraphs are small print.
  const [asked, ...smallPrint] = prompt.fields.length > 0 ? prompt.message.split('\n\n') : [prompt.message];
  return (
    <FormDialog
      title={prompt.title}
      submit={prompt.confirm}
      onSubmit={() => reply({ values, checked })}
      onClose={() => reply(null)}
    >
      <p className="breaks">{asked}</p>
      {prompt.verbatim && <Verbatim label="text" text={prompt.verbatim} />}
      {prompt.fields.map(({ name, label, secret }) => (
        <TextField
          key={name}
          label={label}
          type={secret ? 'password' : 'text'}
          autoFocus={name === firstEmpty}
          {...field(name)}
        />
      ))}
      {prompt.checkbox && <Checkbox label={prompt.checkbox.label} value={checked} onChange={setChecked} />}
      {prompt.warning && <Notice tone="warn">{prompt.warning}</Notice>}
      {smallPrint.length > 0 && <p className="muted small breaks">{smallPrint.join('\n')}</p>}
    </FormDialog>
  );
}
