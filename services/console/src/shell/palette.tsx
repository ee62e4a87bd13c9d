import { listEntities } from '#contracts';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { useLocation } from 'wouter';
import { to } from '../api/address';
import { useRead } from '../api/calls';
import { useLastPlace } from '../repository/place';
import { useSettled } from '../ui/settled';
import { Field, Modal } from '../ui/forms';
import type { Tab } from '../ui/layout';
import { sectionsFor } from './navigation';

const SHOWN = 10;

/** Goes to a page, an entity of the library in hand, a change or a trace, from the keyboard. */
export function Palette({ onClose }: { readonly onClose: () => void }): ReactNode {
  const [, navigate] = useLocation();
  const place = useLastPlace();
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState(0);
  const wanted = text.trim();
  const [, type, code] = /^(?:([A-Za-z]):)?(\w{1,14})$/.exec(useSettled(wanted, 150)) ?? [];
  const found = useRead(
    listEntities,
    code === undefined ? undefined : { ...place, type, code: `${code}*`, limit: SHOWN },
  );

  const pages = sectionsFor(place).flatMap(
    ({ label, href, tabs }): Tab[] =>
      tabs?.map(([tab, path]) => [tab === label ? tab : `${label}: ${tab}`, path]) ?? [[label, href]],
  );
  const choices: Tab[] = [
    ...(/^\d{1,6}$/.test(wanted) ? [[`Change ${wanted}`, to.change(wanted)] as const] : []),
    ...(/^[0-9a-f]{32}$/.test(wanted) ? [[`Trace ${wanted}`, to.trace(wanted)] as const] : []),
    ...pages.filter(([label]) => label.toLowerCase().includes(wanted.toLowerCase())),
    ...(found.data?.entities ?? []).map((each): Tab => [
      `${each.type}:${each.code} ${each.name ?? ''}`,
      to.entity(place, `${each.type}:${each.code}`),
    ]),
  ].slice(0, SHOWN);
  if (wanted !== '')
    choices.push([`Search ${place.library} for “${wanted}”`, to.library(place, '', { text: wanted })]);

  const at = Math.min(chosen, choices.length - 1);
  const go = ([, href]: Tab): void => {
    onClose();
    navigate(href);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: choices.length - 1 }[event.key];
    const choice = choices[at];
    if (step !== undefined) setChosen((at + step) % choices.length);
    else if (event.key === 'Enter' && choice) go(choice);
    else return;
    event.preventDefault();
  };
  return (
    <Modal title="Go to" onClose={onClose}>
      <Field
        label={`A page, an entity of ${place.library}, a change or a trace`}
        role="combobox"
        aria-expanded
        aria-controls="choices"
        aria-activedescendant={`choice-${at}`}
        value={text}
        onKeyDown={onKeyDown}
        onChange={({ target }) => {
          setText(target.value);
          setChosen(0);
        }}
      />
      <ul id="choices" className="choices" role="listbox" aria-label="Places">
        {choices.map((choice, index) => (
          <li
            key={choice[1]}
            id={`choice-${index}`}
            role="option"
            aria-selected={index === at}
            onClick={() => go(choice)}
          >
            {choice[0]}
          </li>
        ))}
      </ul>
    </Modal>
  );
}
