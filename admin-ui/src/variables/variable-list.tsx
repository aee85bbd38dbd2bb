import type { JSX } from 'preact';
import { Blank } from '../controls/blank.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';
import type { VariableForm } from './form.ts';
import type { Listing } from './listing.ts';
import { VariableRow } from './variable-row.tsx';

interface VariableListProps {
  readonly listing: Listing;
  readonly form: VariableForm;
  readonly locked: boolean;
}

/** The variables, under the files that declare them. */
export function VariableList({ listing: { search, variables }, form, locked }: VariableListProps): JSX.Element {
  const { t } = useLanguage();
  const files = [...new Set(variables.map(({ file }) => file))];
  const emptiness = search ? 'noMatch' : 'empty';
  return (
    <>
      <p class="tscss-unseen" aria-live="polite">
        {search && t('variables.found', { count: variables.length })}
      </p>
      {variables.length === 0 && (
        <div class="tscss-card">
          <Blank
            icon={search ? 'search' : 'braces'}
            title={t(`variables.${emptiness}`, { search })}
            text={t(`variables.${emptiness}.hint`)}
          />
        </div>
      )}
      {files.map((file) => {
        const declared = variables.filter((variable) => variable.file === file);
        return (
          <section key={file} class="tscss-card tscss-file">
            <h2 class="tscss-file__name">
              <Icon name="file" />
              {file ? <code title={file}>{file.replace(/^.*node_modules\//, '')}</code> : t('variables.undeclared')}
              {declared[0]?.library && <span class="tscss-tag">{t('variables.library')}</span>}
            </h2>
            <ul>
              {declared.map((variable) => (
                <VariableRow key={variable.name} variable={variable} form={form} locked={locked} />
              ))}
            </ul>
          </section>
        );
      })}
    </>
  );
}
