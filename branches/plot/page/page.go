// Package page writes a result as one HTML file, to be explored in a browser with no network.
//
// Go decides what the views hold and packs their numbers. The scripts in assets
// draw them. docs/page.md describes the page as its reader sees it.
package page

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"io/fs"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

//go:embed assets
var assets embed.FS

// Write writes the page of res. It writes nothing if res has nothing to draw.
func Write(w io.Writer, res *result.Result) error {
	doc, err := newDocument(res)
	if err != nil {
		return err
	}
	if len(doc.Views) == 0 {
		return errors.New("the result has nothing to draw")
	}
	data, err := json.Marshal(doc) // escapes <, so no name can end the element that holds it
	if err != nil {
		return err
	}
	// The scripts share one scope, and only declare until main is called.
	style, script := joined("assets/page.css"), joined("assets/script/*.js")+"main();\n"
	policy := fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; base-uri 'none'; form-action 'none'", digest(script), digest(style))

	// A Replacer makes one pass, so it does not look for its marks in a title.
	_, err = strings.NewReplacer(
		"{{policy}}", policy,
		"{{title}}", html.EscapeString(cmp.Or(res.Title, "contin result")),
		"{{style}}", style,
		"{{data}}", string(data),
		"{{script}}", script,
	).WriteString(w, joined("assets/page.html"))
	return err
}

// joined returns the text of the assets that match a pattern. Its lines end as
// they do after a browser has read them, which is when it checks a digest.
func joined(pattern string) string {
	var text strings.Builder
	names, _ := fs.Glob(assets, pattern) // embedded files cannot fail to be read
	for _, name := range names {
		data, _ := assets.ReadFile(name)
		text.Write(data)
	}
	return strings.ReplaceAll(text.String(), "\r\n", "\n")
}

// digest names an inline script or style to a Content-Security-Policy.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
