/* global SwaggerUIBundle */
// By default it would show the document to a validator on another host.
SwaggerUIBundle({
  url: "/api/v1/openapi.json",
  dom_id: "#api",
  validatorUrl: null,
  docExpansion: "none",
});
