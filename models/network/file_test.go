package network

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"
)

func graph(edgeDefault, body string) string {
	return `<?xml version='1.0' encoding='iso-8859-1'?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="a" attr.type="double"><default>7</default></key><key id="d3" for="node" attr.name="name"/>
<key id="d1" for="edge" attr.name="weight" attr.type="double"/><key id="d4" for="edge" attr.name="weight" attr.type="long"/>
<key id="d2" for="edge" attr.name="d" attr.type="double"/><graph edgedefault="` + edgeDefault + `">` + body + `</graph></graphml>`
}

func array(header string, values ...float64) string {
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	header = fmt.Sprintf("{'descr': '<f8', %s, }\n", header)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(data)
}

func TestReadAsToolsWrite(t *testing.T) {
	checkRead(t, [][]float64{{0, 0.5, 2}, {1, 0, 0}, {0, -3, 0}},
		"0 1 {}\n1 0 {'weight': 0.5}\n2 0 {'kind': 'a, b: c', 'weight': 2}\n1 2 {'weight': np.float64(-3.0), 'at': (1, 2)}\n",
		"# written by networkx\ncell a,b,{}\nb,cell a,{'weight': 0.5}\nc,cell a,{'weight': 2}\nb,c,{'weight': -3}\n",
		"(0, 0) (0, 1) {}\n(0, 1) (0, 0) {'weight': 0.5}\n(1, 1) (0, 0) {'weight': 2}\n(0, 1) (1, 1) {'weight': -3}\n",
		"0.0D+00 5.0D-01 2.0d0\n1.0D+00 0 0\n0 -0.3D+01 0",
		array("'fortran_order': False, 'shape': (3, 3)", 0, 0.5, 2, 1, 0, 0, 0, -3, 0),
		array("'fortran_order': True, 'shape': (4, 3)", 0, 1, 2, 1, 1, 0, 0, 2, 1, 0.5, 2, -3),
		graph("directed", `<node id="2"/><node id="0"/><node id="1"/><edge source="0" target="1"/><edge source="1" target="0"><data key="d1">0.5</data></edge>
			<edge source="2" target="0"><data key="d4">2</data></edge><edge source="1" target="2"><data key="d1">-3</data></edge>`),
	)
	checkRead(t, [][]float64{{0, 1}, {0, 0}}, "from to weight\n1d2 1d2 0\n1d3 1d2 1")
}

func TestReadUndirected(t *testing.T) {
	want := [][]float64{{0, 2, 0}, {2, 0, 1}, {0, 1, 5}}
	for _, text := range []string{"a b 2\nb c 1\nc c 5", "a b 2\nb a 2\nb c 1\nc c 5", "matrix\n0 2 0\n0 0 1\n0 0 5", "matrix\n0 2 0\n2 0 1\n0 1 5"} {
		check(t, text, dense(must(Format{Direction: Undirected}.Read([]byte(text))).Network), want)
	}
	checkRead(t, want, graph("undirected", `<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"><data key="d1">2</data></edge>
		<edge source="c" target="b"/><edge source="c" target="c"><data key="d1">5</data></edge>`))
	for _, text := range []string{"a b 2\nb a 3", "matrix\n0 2 0\n0 0 1\n1 0 0"} {
		if _, err := (Format{Direction: Undirected}).Read([]byte(text)); err == nil || !strings.Contains(err.Error(), "the other way") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

const named = "source,target,weight,d\nV1,MT,1,0.5\nMT,LIP,1,1.5\nLIP,V1,1,2.5"

func TestValuesOfNodes(t *testing.T) {
	byName, byNumber := must(Read([]byte(named))), must(Ring(3, 1))
	for net, texts := range map[*Network][]string{
		byName: {
			"LIP,3\nV1,1.5\nMT,2", "region;side;b;a\nLIP;left;0;3\nV1;left;0;1,5\nMT;left;0;2", "MT LIP V1\n2 3 1.5", "a\nLIP 3\nV1 1.5\nMT 2",
			graph("directed", `<node id="n0"><data key="d3">MT</data><data key="d0">2</data></node><node id="n1"><data key="d3">V1</data><data key="d0">1.5</data></node>
				<node id="n2"><data key="d3">LIP</data><data key="d0">3</data></node>`),
		},
		byNumber: {
			"1.5\n2\n3", "1.5,2,3", "a\n1.5\n2\n3", "0\n1.5\n2\n3", ",0\n0,1.5\n1,2\n2,3", "node,a\n3,3\n1,1.5\n2,2", "2 3\n0 1.5\n1 2", "# b a\n0 1.5\n0 2\n0 3",
			"Rates of 3 cells\n\nx,1.5\ny,2\nz,3", array("'fortran_order': False, 'shape': (3,)", 1.5, 2, 3),
		},
	} {
		for _, text := range texts {
			got, err := (&File{Network: net}).Nodes(Source{Data: []byte(text), Name: "a"})
			if check(t, text, got, []float64{1.5, 2, 3}); err != nil {
				t.Error(err)
			}
		}
	}
	for text, want := range map[string]string{
		"LPI,3\nV1,1\nMT,2": `no node "LPI"; did you mean "LIP"?`, "V1,1\nMT,2": `for 2 nodes, but the network has 3: the node "LIP"`, "V1,1\nMT,2\nV1,3": "also on line 1",
		"1\n2": "for 2 nodes, but the network has 3", "b c\n7 1\n7 2\n7 3": "say which", "1\nx\n3": `line 2: "x" is not a number`, "1 2\n3\n4 5": "line 2: 1 cells", "0\n0,0\n0,0\n0,0": "line 2: 2 cells",
	} {
		if _, err := (&File{Network: byName}).Nodes(Source{Data: []byte(text), Name: "a"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestValuesOfLinks(t *testing.T) {
	f := must(Format{}.Read([]byte(named)))
	for _, text := range []string{
		"", named, "LIP V1 2.5\nV1 MT 0.5\nMT LIP 1.5", "LIP V1 9 2.5\nV1 MT 9 0.5\nMT LIP 9 1.5\nV1 V1 9 9\nMT MT 9 9", "inf nan 2.5\n0.5 inf inf\nNA 1.5 0",
		",MT,V1,LIP\nMT,0,0.5,0\nV1,0,0,2.5\nLIP,1.5,0,0", "LIP V1 {'d': 2.5, 'e': 1}\nV1 MT {'d': 0.5}\nMT LIP {'weight': 3, 'd': 1.5}",
	} {
		s := Source{Name: "d"}
		if text != "" {
			s.Data = []byte(text)
		}
		d := must(f.Links(s))
		check(t, text, []float64{d(1, 0), d(2, 1), d(0, 2)}, []float64{0.5, 1.5, 2.5})
	}
	if d := must(f.Links(Source{Data: []byte("LIP V1 2.5\nV1 MT 0.5\nLIP MT 1.5"), Name: "d"})); !math.IsNaN(d(2, 1)) {
		t.Errorf("a link that is not listed has the value %v", d(2, 1))
	}
}

func TestSlipsInNames(t *testing.T) {
	for text, want := range map[string]string{
		"cortex thalamus\nthalamus cortex\nthalamus cortx": `"cortx" only receives, and its name is one slip away from "cortex"`,
		"cortex thalamus\nthalamus cortex\ncotrex cortex":  `"cotrex" only sends`,
		"cell1 cell2\ncell2 cell3\ncell3 cell12":           "",
		"AVAL AVAR\nAVAR AVAL":                             "",
		"a b\nb c":                                         "",
		"0 1 {}\n1 2 {}\n2 0 {}":                           "",
		"0 1 {}\n0 2 {}\n1 2 {}":                           "directed = false",
	} {
		if got := strings.Join(must(Format{}.Read([]byte(text))).Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, text := range []string{named, "region,a\nV1,1\nMT,2\nLIP,3", ",0\n0,1\n1,2\n2,3", "V1 MT {'d': 1}", graph("directed", `<node id="a"/>`), array("'fortran_order': True, 'shape': (3,)", 1, 2, 3)} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, s := must(Format{}.Read([]byte(named))), Source{Data: []byte(text), Name: "d"}
		if values, err := file.Nodes(s); err == nil && len(values) != 3 {
			t.Errorf("%d values for 3 nodes", len(values))
		}
		if d, err := file.Links(s); err == nil {
			_, _ = file.Network.WithLinks("d", d) // it must not panic
		}
	})
}
