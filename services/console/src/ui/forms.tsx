import { useMutation } from '@tanstack/react-query';
import {
  useEffect,
  useId,
  useRef,
  useState,
  type ComponentProps,
  type ReactNode,
  type SubmitEvent,
} from 'react';
import { useAddress } from '../api/address';
import { readAgain } from '../api/calls';
import { Problem } from './states';

/** What a form holds. A field left blank is absent. */
export type Values = Readonly<Record<string, string | undefined>>;

export function valuesOf(event: SubmitEvent<HTMLFormElement>): Values {
  event.preventDefault();
  const entries = [...new FormData(event.currentTarget, event.nativeEvent.submitter)];
  return Object.fromEntries(
    entries.map(([name, value]) => [
      name,
      typeof value === 'string' && value.trim() !== '' ? value : undefined,
    ]),
  );
}

interface Labelled {
  readonly label: string;
  readonly hint?: string;
  readonly wide?: boolean;
}

function Frame(props: Labelled & { readonly children: (ids: object) => ReactNode }): ReactNode {
  const id = useId();
  const { label, hint, wide, children } = props;
  return (
    <div className={wide ? 'field wide' : 'field'}>
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Field({ label, hint, wide, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Frame {...{ label, hint, wide }}>
      {(ids) => <input autoComplete="off" spellCheck={false} {...ids} {...input} />}
    </Frame>
  );
}

export function Area({ label, hint, ...area }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Frame {...{ label, hint }} wide>
      {(ids) => (
        <textarea
          spellCheck={false}
          onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) => {
            if (key === 'Enter' && (ctrlKey || metaKey)) currentTarget.form?.requestSubmit();
          }}
          {...ids}
          {...area}
        />
      )}
    </Frame>
  );
}

export type Option = string | readonly [value: string, label: string];

type ChoiceProps = Labelled & ComponentProps<'select'> & { readonly options: readonly Option[] };

export function Choice({ label, hint, options, ...select }: ChoiceProps): ReactNode {
  const pairs = options.map((option) => (typeof option === 'string' ? ([option, option] as const) : option));
  const chosen = select.value ?? select.defaultValue;
  // An address may name what the list does not have.
  if (typeof chosen === 'string' && !pairs.some(([value]) => value === chosen)) pairs.push([chosen, chosen]);
  return (
    <Frame {...{ label, hint }}>
      {(ids) => (
        <select {...ids} {...select}>
          {pairs.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}

export function Check({ label, ...input }: { readonly label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" value="yes" {...input} /> {label}
    </label>
  );
}

interface FiltersProps {
  readonly submit?: string;
  readonly children: (values: Values) => ReactNode;
}

/** A form whose values are the query of the address. */
export function Filters({ submit = 'Search', children }: FiltersProps): ReactNode {
  const [values, setQuery] = useAddress();
  const form = useRef<HTMLFormElement>(null);
  const shown = JSON.stringify({ ...values, cursor: undefined });
  // Going back must show the earlier values, and making the form anew would lose the focus.
  useEffect(() => {
    const wanted = JSON.parse(shown) as Values;
    for (const element of form.current?.elements ?? []) {
      if (element instanceof HTMLSelectElement)
        element.value = wanted[element.name] ?? element.options[0]?.value ?? '';
      else if (element instanceof HTMLInputElement && element.type === 'checkbox')
        element.checked = element.name in wanted;
      else if (element instanceof HTMLInputElement)
        element.value = wanted[element.name] ?? element.defaultValue;
    }
  }, [shown]);
  const apply = (event: SubmitEvent<HTMLFormElement>): void => {
    const boxes = [...event.currentTarget.querySelectorAll<HTMLInputElement>('[type=checkbox]')];
    setQuery({ ...Object.fromEntries(boxes.map(({ name }) => [name, undefined])), ...valuesOf(event) });
  };
  return (
    <form ref={form} className="row" role="search" onSubmit={apply}>
      {children(values)}
      <button className="primary">{submit}</button>
    </form>
  );
}

export function Modal(props: {
  readonly title: string;
  readonly onClose: () => void;
  readonly children: ReactNode;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={props.onClose}>
      <h2 id={id}>{props.title}</h2>
      {props.children}
    </dialog>
  );
}

interface ActionProps {
  readonly label: string;
  readonly title?: string;
  readonly tone?: 'primary' | 'danger';
  /** Does it. A refusal stays in the dialog, with what was typed. */
  readonly run: (values: Values) => Promise<unknown>;
  readonly children?: ReactNode;
}

/** A button that asks for some values, or for a confirmation, and then does something. */
export function Action({ label, title = label, tone, run, children }: ActionProps): ReactNode {
  const [open, setOpen] = useState(false);
  const doing = useMutation({
    mutationFn: run,
    onSuccess: () => {
      setOpen(false);
      void readAgain();
    },
  });
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    const values = valuesOf(event);
    // A field whose choices are still on their way has no value yet.
    if (!event.currentTarget.querySelector('.loading')) doing.mutate(values);
  };
  const show = (): void => {
    doing.reset();
    setOpen(true);
  };
  return (
    <>
      <button type="button" className={tone} onClick={show}>
        {label}
      </button>
      {open && (
        <Modal title={title} onClose={() => setOpen(false)}>
          <form className="stack" onSubmit={submit}>
            {children}
            {doing.error && <Problem error={doing.error} />}
            <div className="buttons">
              <button type="button" onClick={() => setOpen(false)}>
                Cancel
              </button>
              <button className={tone ?? 'primary'} disabled={doing.isPending}>
                {label}
              </button>
            </div>
          </form>
        </Modal>
      )}
    </>
  );
}
