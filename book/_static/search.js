// The search page. It ranks the passages that tslearn/publish/search.py wrote, and needs no server.
(() => {
  const PAGES_SHOWN = 12, PASSAGES_SHOWN = 3, EXCERPT_WORDS = 36;
  const FORMULA = /\\\(.*?\\\)/g;
  const CLOSING = /^[\d.]+ (Common slips|Summary|Further reading)$/;
  const FILLER = new Set("a an and for how in is of on s the to ts tslearn what with".split(" "));

  // Lower case, no accents or formulas, British -ise, and one space between words.
  const plain = text => text.replace(FORMULA, " ").normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()
    .replace(/iz(?=e|ation|ing)/g, "is").replace(/['’]s\b/g, "").replace(/[^\p{L}\p{N}_]+/gu, " ").trim();

  // "stationarity" finds "stationary". Short words and library names must match whole.
  function wordPattern(word) {
    if (word.includes("_")) return word;
    const stem = word.replace(/(?<=\p{L}{5})(ities|ity|ions?|ies|ing|ed|es|e|y)$|(?<=\p{L}{3}[^s])s$/u, "");
    return stem.length < 5 ? `${stem}s?` : `${stem}\\S*`;
  }

  function parse(query) {
    const all = plain(query).split(" ").filter(Boolean);
    const telling = all.filter(word => !FILLER.has(word));
    const words = (telling.length ? telling : all).map(wordPattern);
    const whole = pattern => new RegExp(`(?<!\\S)${pattern}(?!\\S)`, "g");
    const phrase = whole(words.join(`(?: (?:${[...FILLER].join("|")}))* `));
    return { words: words.map(whole), phrase };
  }

  const count = (text, pattern) => text.match(pattern)?.length ?? 0;
  const hasAll = (text, query) => query.words.every(word => count(text, word));

  // The share of a title or an index term that the query makes up, if it holds every word.
  function fit(name, query) {
    const text = plain(name.replace(/^(\p{Lu}\p{L}+ )?[\d.]+ |^(ts|\p{Lu}\w+)\.(?=\w)/u, ""));
    const length = text.split(" ").filter(word => !FILLER.has(word)).length;
    return hasAll(text, query) ? Math.min(1, query.words.length / length) : 0;
  }

  function score(passage, query) {
    const text = plain([passage.title, ...passage.paragraphs].join(" "));
    const terms = Object.entries(passage.subjects);
    const indexed = Math.max(0, ...terms.map(([term, weight]) => weight * fit(term, query)));
    if (!indexed && !hasAll(text, query)) return 0;
    const mentions = Math.log2(1.1 + count(text, query.phrase)) / (CLOSING.test(passage.title) ? 3 : 1);
    return 16 * indexed + 5 * fit(passage.title, query) + mentions;
  }

  function rank(pages, query) {
    return Object.entries(pages).map(([address, passages]) => {
      const hits = passages.map(passage => ({ ...passage, score: score(passage, query) }))
        .filter(hit => hit.score).sort((a, b) => b.score - a.score);
      const total = hits.slice(0, 4).reduce((sum, hit, place) => sum + hit.score / 2 ** place, 0);
      // A library name leads to its entry. Otherwise chapters come before the pages that only list things.
      const isNamed = address.startsWith("api/") && hits.some(hit => fit(hit.title, query) === 1);
      const weight = isNamed ? 2 : /\/\d\d-/.test(address) ? 1 : 0.6;
      return { address, title: passages[0].title, hits, score: total * weight };
    }).filter(page => page.hits.length).sort((a, b) => b.score - a.score);
  }

  function element(name, className, ...children) {
    const made = Object.assign(document.createElement(name), { className });
    made.append(...children);
    return made;
  }

  const link = (href, text) => Object.assign(element("a", "", text), { href });

  // Words around the first match in the passage's best paragraph. A formula counts as one word.
  function excerpt(passage, query) {
    const merit = text => 9 * Math.min(1, count(text, query.phrase)) + query.words.filter(w => count(text, w)).length;
    const merits = passage.paragraphs.map(text => merit(plain(text)) / (text.startsWith("The code calls") ? 9 : 1));
    const words = passage.paragraphs[merits.indexOf(Math.max(...merits))]?.match(/(?:\\\(.*?\\\)|\S)+/g) ?? [];
    const matches = word => query.words.some(pattern => count(plain(word), pattern));
    const opensPhrase = (word, at) => matches(word) && count(plain(words.slice(at, at + 6).join(" ")), query.phrase);
    const first = words.some(opensPhrase) ? words.findIndex(opensPhrase) : words.findIndex(matches);
    const start = Math.max(0, Math.min(first < 20 ? 0 : first - 10, words.length - EXCERPT_WORDS));
    const shown = words.slice(start, start + EXCERPT_WORDS).map(word => matches(word) ? element("mark", "", word) : word);
    const goesOn = start + EXCERPT_WORDS < words.length || /[\p{Ll},:]$/u.test(words.at(-1) ?? "");
    const pieces = [...(start ? ["…"] : []), ...shown, ...(goesOn ? ["…"] : [])];
    return element("p", "", ...pieces.flatMap(piece => [piece, " "]));
  }

  function pageResult(page, query) {
    const hits = page.hits.slice(0, PASSAGES_SHOWN).sort((a, b) => !b.anchor - !a.anchor).map(hit => element(
      "li", "", ...(hit.anchor ? [link(`${page.address}#${hit.anchor}`, hit.title)] : []), excerpt(hit, query)));
    const title = page.address.startsWith("api/") ? `API reference: ${page.title}` : page.title;
    return element("section", "ts-found", element("h2", "", link(page.address, title)), element("ul", "", ...hits));
  }

  const load = src => new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })));

  async function search(results, text) {
    await load("passages.js");
    const query = parse(text);
    const pages = query.words.length ? rank(window.bookPassages, query) : [];
    const summary = pages.length ? `Found on ${pages.length} ${pages.length > 1 ? "pages" : "page"}, best first.`
      : `Nothing matches “${text}”. Try fewer words.`;
    const found = pages.map(page => pageResult(page, query)), rest = found.splice(PAGES_SHOWN);
    results.append(element("p", "ts-count", summary), ...found);
    if (rest.length) results.append(element("details", "ts-fold", element("summary", "", "The other pages"),
      element("div", "ts-body", ...rest)));
    if (results.textContent.includes("\\(")) await load("_static/mathjax/tex-chtml.js");
  }

  document.addEventListener("DOMContentLoaded", () => {
    const results = document.querySelector(".bd-search-container #search-results");
    const text = new URLSearchParams(location.search).get("q")?.trim();
    if (!results || !text) return;
    for (const field of document.querySelectorAll("input[name=q]")) field.value = text;
    results.classList.add("bd-article");
    search(results, text);
  });
})();
