// Both languages in scripts. The page's `lang` decides.

export const language = document.documentElement.lang.startsWith("zh") ? "zh" : "en";

export const t = (en, zh) => (language === "zh" ? zh : en);

/** A `Text` as the server sends it: `{en, zh}`. */
export const say = (text) => text?.[language] ?? "";

/** The message of a warning or a problem. */
export const sayFinding = (finding) => t(finding.message, finding.message_zh);

/** Seconds as `m:ss` or `h:mm:ss`. */
export function clockText(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (number) => String(number).padStart(2, "0");
  const hours = Math.floor(whole / 3600);
  const minutes = Math.floor(whole / 60) % 60;
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}
