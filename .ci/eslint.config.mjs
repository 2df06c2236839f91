import js from "@eslint/js";
import globals from "globals";

export default [
    js.configs.recommended,
    // The report embeds its script as a plain one, after plotly.
    {
        files: ["**/*.js"],
        languageOptions: { sourceType: "script", globals: { ...globals.browser, Plotly: "readonly" } },
    },
];
