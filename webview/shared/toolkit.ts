// The only module that imports the toolkit. It is deprecated upstream, and swapping it means rewriting these functions.
import { provideVSCodeDesignSystem, vsCodeButton, vsCodeProgressRing } from '@vscode/webview-ui-toolkit';
import { decorate, singleClick, type Child, type Props } from './dom';

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeProgressRing());

export interface ButtonOptions extends Props {
  /** Secondary unless told. An icon button needs an `aria-label`. */
  readonly appearance?: 'primary' | 'secondary' | 'icon';
  readonly disabled?: boolean;
}

export function button(content: Child, onClick: () => void, options: ButtonOptions = {}): HTMLElement {
  const { appearance = 'secondary', disabled, attributes, explain, ...props } = options;
  return decorate(
    document.createElement('vscode-button'),
    {
      key: typeof content === 'string' ? content : undefined,
      ...props,
      attributes: { appearance, disabled, 'aria-description': explain, ...attributes },
      on: { click: singleClick(() => disabled || onClick()) },
    },
    content,
  );
}

export function spinner(label = 'Working'): HTMLElement {
  return decorate(document.createElement('vscode-progress-ring'), { attributes: { 'aria-label': label } });
}
