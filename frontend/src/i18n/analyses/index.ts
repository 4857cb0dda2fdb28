import i18next from "i18next";
import en from "./en.json";

// Only staff see these words, so they come with the staff's code and spare a patient's phone.
i18next.addResourceBundle("en", "translation", en);
