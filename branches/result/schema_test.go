package result

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/internal/schema"
)

// outline is what a JSON Schema says of the shape of a value.
type outline struct {
	Ref                  string `json:"$ref"`
	Type                 string
	Properties           map[string]*outline
	Required             []string
	AdditionalProperties *outline
	Items                *outline
	MinItems, MaxItems   int
	Defs                 map[string]*outline `json:"$defs"`
}

// outlineOf returns the outline of a Go type. It enters the named ones among defs.
func outlineOf(t reflect.Type, defs map[string]*outline) *outline {
	name, o := strings.ToLower(t.Name()), &outline{}
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return outlineOf(t.Elem(), defs)
	case t == reflect.TypeFor[Named[float64]]():
		name, o = "numbers", &outline{Type: "object", AdditionalProperties: outlineOf(reflect.TypeFor[float64](), defs)}
	case t == reflect.TypeFor[Named[[]float64]]():
		name, o = "lists", &outline{Type: "object", AdditionalProperties: outlineOf(reflect.TypeFor[[]float64](), defs)}
	case kind == reflect.Slice:
		o = &outline{Type: "array", Items: outlineOf(t.Elem(), defs)}
	case kind == reflect.Array:
		o = &outline{Type: "array", Items: outlineOf(t.Elem(), defs), MinItems: t.Len(), MaxItems: t.Len()}
	case kind == reflect.Struct:
		o.Type, o.Properties = "object", map[string]*outline{}
		for field := range t.Fields() {
			switch key, options, _ := strings.Cut(field.Tag.Get("json"), ","); {
			case field.Anonymous:
				o.Ref = outlineOf(field.Type, defs).Ref
			case field.IsExported() && key != "-":
				if o.Properties[key] = outlineOf(field.Type, defs); options == "" {
					o.Required = append(o.Required, key)
				}
			}
		}
	default:
		return &outline{Type: map[reflect.Kind]string{reflect.Bool: "boolean", reflect.Int: "integer", reflect.Float64: "number", reflect.String: "string"}[kind]}
	}
	if name == "" {
		return o
	}
	defs[name] = o
	return &outline{Ref: "#/$defs/" + name}
}

func TestSchemaMirrorsTheTypes(t *testing.T) {
	var got *outline
	if err := json.Unmarshal([]byte(schema.Result), &got); err != nil {
		t.Fatal(err)
	}
	defs := map[string]*outline{}
	outlineOf(reflect.TypeFor[Result](), defs)
	want := defs["result"]
	delete(defs, "result")
	want.Defs = defs
	// The header's fields are constants, which have no type.
	want.Properties["format"], want.Properties["version"] = &outline{}, &outline{}
	want.Required = slices.Insert(want.Required, 0, "format", "version")
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("internal/schema/result.json (+) is not as the types (-):\n%s", diff)
	}
}
