// Short messages beside the terminal, which leave the paper alone.

const SHOWN_FOR = 8000;
const MOST = 5;

export function notify(text, { trouble = false } = {}) {
  const notices = document.getElementById("notices");
  // An open dialog covers all that is outside it.
  (document.querySelector("dialog[open]") ?? document.body).append(notices);
  const notice = document.createElement("p");
  notice.textContent = text;
  notice.classList.toggle("trouble", trouble);
  notices.append(notice);
  if (notices.children.length > MOST) notices.firstElementChild.remove();
  setTimeout(() => notice.remove(), trouble ? 2 * SHOWN_FOR : SHOWN_FOR);
}
