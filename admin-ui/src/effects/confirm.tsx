import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { DryRun } from '../../../src/shared/types/effects.ts';
import { Dialog } from '../controls/dialog.tsx';
import { useLanguage } from '../language.tsx';
import { CANCELLED, Refusal } from '../request.ts';
import type { Change, Stopped } from './change.ts';
import { Checking } from './checking.tsx';
import { Effects } from './effects.tsx';

/**
 * Carries out a change, and asks first if it has a surprise. If the admin declines, it rejects with `CANCELLED`.
 * `expected` is the code of a surprise that the page has already told the admin about.
 */
export type Confirm = <Answer extends object>(change: Change<Answer>, expected?: string) => Promise<Answer>;

interface Question {
  /** Undefined while the server is still working it out. */
  readonly plan: DryRun | undefined;
  readonly answer: (isAccepted: boolean) => void;
}

/**
 * With more looks than this, the effects of a surprising change take long enough to want a Cancel button. They then come
 * from a dry run of its own, because only that can be given up with nothing stored. The real call reuses its compiles.
 */
const FEW_LOOKS = 5;

const ConfirmContext = createContext<Confirm>((change) => change.apply());

/** The way to send any request that can change CSS. */
export function useConfirm(): Confirm {
  return useContext(ConfirmContext);
}

interface ConfirmProviderProps {
  readonly liveLooks: number;
  readonly children: ComponentChildren;
}

/** Holds the dialog that asks first. `liveLooks` counts the looks that the server has to compile for a change. */
export function ConfirmProvider({ liveLooks, children }: ConfirmProviderProps): JSX.Element {
  const { t } = useLanguage();
  const [questions, setQuestions] = useState<readonly Question[]>([]);
  const open = useRef(questions);
  open.current = questions;
  // When the session ends, the dialog goes away, and no action must be left waiting for it.
  useEffect(
    () => () => {
      for (const { answer } of open.current) answer(false);
    },
    [],
  );

  const cancelled = (): Refusal => new Refusal(CANCELLED, t('confirm.cancelled'));

  async function showing<Result>(question: Question, until: Promise<Result>): Promise<Result> {
    setQuestions((old) => [...old, question]);
    try {
      return await until;
    } finally {
      setQuestions((old) => old.filter((other) => other !== question));
    }
  }

  async function dryRunInView(change: Change<object>): Promise<DryRun> {
    const controller = new AbortController();
    try {
      return await showing({ plan: undefined, answer: () => controller.abort() }, change.dryRun(controller.signal));
    } catch (error) {
      throw controller.signal.aborted ? cancelled() : error;
    }
  }

  /** Shows the plan, and resolves to whether the admin accepts it. */
  function ask(plan: DryRun): Promise<boolean> {
    let answer: Question['answer'] = () => {};
    const answered = new Promise<boolean>((resolve) => {
      answer = resolve;
    });
    return showing({ plan, answer }, answered);
  }

  async function confirm<Answer extends object>(change: Change<Answer>, expected?: string): Promise<Answer> {
    const hasManyLooks = liveLooks > FEW_LOOKS;
    const first: Answer | Stopped = await (hasManyLooks ? change.askQuickly() : change.askFirst());
    if (!isStopped(first)) return first;
    const isSurprising = ({ surprises }: Stopped): boolean => surprises.some(({ code }) => code !== expected);
    if (!isSurprising(first)) return change.apply();
    const plan = hasManyLooks ? await dryRunInView(change) : (first as DryRun);
    if (isSurprising(plan) && !(await ask(plan))) throw cancelled();
    return change.apply();
  }

  return (
    <ConfirmContext.Provider value={confirm}>
      {children}
      {questions[0] && <QuestionDialog key={questions[0].plan ? 'asking' : 'checking'} {...questions[0]} />}
    </ConfirmContext.Provider>
  );
}

function isStopped(answer: object): answer is Stopped {
  return 'surprises' in answer;
}

function QuestionDialog({ plan, answer }: Question): JSX.Element {
  const { t } = useLanguage();
  return (
    <Dialog
      title={t(plan ? 'confirm.title' : 'confirm.checking')}
      confirm={plan && t('confirm.accept')}
      onConfirm={() => answer(true)}
      onClose={() => answer(false)}
    >
      <p>{t('confirm.hint')}</p>
      {plan ? <Effects {...plan} /> : <Checking />}
    </Dialog>
  );
}
