// Loads the viewer into each live figure, in the site's theme, and again when that changes.
{
  const load = () => {
    const theme = document.body.dataset.mdColorScheme === "slate" ? "dark" : "light";
    for (const frame of document.querySelectorAll("iframe[data-page]")) {
      const address = `${frame.dataset.page}?embed&theme=${theme}`;
      if (frame.getAttribute("src") !== address) frame.src = address;
    }
  };
  new MutationObserver(load).observe(document.body, { attributeFilter: ["data-md-color-scheme"] });
  load();
}
