import i18next from "i18next";
import { initReactI18next } from "react-i18next";
import type analyses from "./analyses/en.json";
import en from "./en.json";

declare module "i18next" {
  interface CustomTypeOptions {
    resources: { translation: typeof en & typeof analyses };
  }
}

// A language is added by putting its file, such as uk.json, beside en.json.
const translations = import.meta.glob<object>(["./*.json", "!./en.json"], { import: "default" });

export const LANGUAGES = ["en", "uk", "ru"] as const;
const CHOSEN = "heartloop.language";

/** The page is loaded again, since what the server has said is in the old language too. */
export function chooseLanguage(language: string): void {
  localStorage.setItem(CHOSEN, language);
  window.location.reload();
}

export async function startI18n(browsers: readonly string[]): Promise<void> {
  const chosen = localStorage.getItem(CHOSEN);
  const wanted = chosen ? [...browsers.filter((tag) => tag.startsWith(chosen)), chosen] : browsers;
  const baseOf = (tag: string) => tag.split("-")[0] ?? tag;
  const fileOf = (tag: string) => translations[`./${baseOf(tag)}.json`];
  // The whole tag is kept, so that en-GB writes its dates the British way.
  const language = wanted.find((tag) => baseOf(tag) === "en" || fileOf(tag)) ?? "en";
  const translation = await fileOf(language)?.();

  await i18next.use(initReactI18next).init({
    lng: language,
    fallbackLng: "en",
    resources: { en: { translation: en }, ...(translation && { [language]: { translation } }) },
    // React escapes what it renders.
    interpolation: { escapeValue: false },
    showSupportNotice: false,
  });
  document.documentElement.lang = language;
}
