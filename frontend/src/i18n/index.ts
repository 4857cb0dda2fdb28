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

export async function startI18n(wanted: readonly string[]): Promise<void> {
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
