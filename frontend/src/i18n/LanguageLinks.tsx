import { useTranslation } from "react-i18next";
import { chooseLanguage, LANGUAGES } from ".";

export function LanguageLinks() {
  const { t, i18n } = useTranslation();
  return (
    <div className="inner row" role="group" aria-label={t("language.title")}>
      {LANGUAGES.map((language) => (
        <button
          key={language}
          className="button quiet"
          lang={language}
          aria-pressed={i18n.language.startsWith(language)}
          onClick={() => chooseLanguage(language)}
        >
          {t(`language.${language}`)}
        </button>
      ))}
    </div>
  );
}
