package network

import (
	"fmt"
	"strings"
	"testing"
)

const banner = "%%MatrixMarket matrix "

func checkRead(t *testing.T, want [][]float64, files ...string) {
	t.Helper()
	for _, file := range files {
		if n, err := Read([]byte(file)); err != nil {
			t.Errorf("%q: %v", file, err)
		} else {
			check(t, file, dense(n), want)
		}
	}
}

func TestReadWeighted(t *testing.T) {
	checkRead(t, [][]float64{{0, 0.5, 2}, {1, 0, 0}, {0, -3, 0}},
		"0,0.5,2\n1,0,0\n0,-3,0",
		"\ufeff0, 1/2, 2,\r\n\r\n1, 0, 0,\r\n,,,\r\n0, −3, 0,\r\n",
		"0;0,5;2\n1;0;0\n0;-3;0\n",
		"0\t0,5\t2\n1\t0\t0\n0\t-3\t0\n",
		"0 0,5 2\n1 0 0\n0 -3 0\n",
		"# weights\n  0  5e-1  2 # first\n  1  0     0\n% next\n  0  -3    0\n",
		`"0","0,5","2"`+"\n1,0,0\n0,-3,0",
		"Links from a to b; 3 cells, in all\n\n0 .5 2\n1 0 0\n0 -3 0",
		"3 cells,,\n0,.5,2\n1,0,0\n0,-3,0",
		"a,b,c\n0,.5,2\n1,0,0\n0,-3,0",
		"a,0,.5,2\nb,1,0,0\nc,0,-3,0",
		",a,b,c\na,0,.5,2\nb,1,0,0\nc,0,-3,0",
		"cell,c,a,b\na,2,0,.5\nb,0,1,0\nc,0,0,-3",
		",0,1,2\n0,0,.5,2\n1,1,0,0\n2,0,-3,0",
		"cell,1,2,3\n1,0,.5,2\n2,1,0,0\n3,0,-3,0",
		"0,1,2\n0,.5,2\n1,0,0\n0,-3,0",
		",,0,.5,2\n,,1,0,0\n,,0,-3,0",

		"2,1,0.5\n3,1,2\n1,2,1\n2,3,-3",
		"1 0 1/2\n2 0 2\n0 1 1\n1 2 -3",
		"a b 1\nb a 0,5\nc a 2\nb c -3",
		"Weight;To;From\n0,5;1;2\n2;1;3\n1;2;1\n-3;3;2",
		"# target source weight\n1 2 .5\n1 3 2\n2 1 1\n3 2 -3",
		"Source,Target,Type,Id,Weight\na,b,Directed,0,1\nb,a,Directed,1,.5\nc,a,Directed,2,2\nb,c,Directed,3,-3",
		"My network\nsender,receiver,weight\ncell 1,cell 2,1\ncell 2,cell 1,.5\ncell 3,cell 1,2\ncell 2,cell 3,-3",

		banner+"coordinate real general\n% a comment\n3 3 4\n1 2 .5\n1 3 2\n2 1 1\n3 2 -3\n",
		banner+"array real general\n3 3\n0\n1\n0\n.5\n0\n-3\n2\n0\n0\n",
	)
}

func TestReadUnweighted(t *testing.T) {
	checkRead(t, [][]float64{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}},
		"0 0 1\n1 0 0\n0 1 0",
		"0 1\n1 2\n2 0",
		"1,2\n2,3\n3,1",
		"a,b\nb,c\nc,a",
		"from,to,kind\né,b,gap\nb,c,gap\nc,e\u0301,gap",
		"café,b\nb,c\nc,caf\xe9",
		"A,A'\nA',A+\nA+,A",
		"Aα,Aβ\nAβ,A\nA,Aα",
		"Möller,Müller\nMüller,n.1\nn.1,Möller",
		"```csv\na,b\nb,c\nc,a\n```",
		"from to\na b\nb c\nc a",
		"# FromNodeId\tToNodeId\n0\t1\n1\t2\n2\t0",
		"sender receiver weight\n1 2 1\n2 3 1\n3 1 1",
		banner+"coordinate pattern general\n3 3 3\n1 3\n2 1\n3 2",
	)
	checkRead(t, [][]float64{{1, 2, 3}, {2, 3, 1}, {3, 1, 1}},
		"matrix\n1 2 3\n2 3 1\n3 1 1",
		"# matrix\n1 2 3\n2 3 1\n3 1 1",
		banner+"coordinate integer symmetric\n3 3 6\n1 1 1\n2 1 2\n3 1 3\n2 2 3\n3 2 1\n3 3 1",
	)
	checkRead(t, [][]float64{{0, 1}, {1, 0}}, "0 1\n1 0", "1 2 1\n2 1 1", ",a,b\na,0,1\nb,1,0", banner+"array integer symmetric\n2 2\n0\n1\n0")
	checkRead(t, [][]float64{{0, -4}, {4, 0}}, banner+"array real skew-symmetric\n2 2\n4")
	checkRead(t, [][]float64{{2}}, "2")
}

func TestReadRefuses(t *testing.T) {
	for file, want := range map[string]string{
		"":                                      "no numbers",
		"# nothing\n":                           "no numbers",
		"\x00\x01\x00\x00":                      "binary",
		"1 2 1\n2 3 1\n3 1 1":                   `"matrix", or "sender receiver weight"`,
		"my network\na b\nb a":                  "line 1: \"my network\" could be a title",
		"0 1 1 1\n1 0 1\n1 1 0 1\n1 1 1 0":      "line 2: 3 weights",
		"0,1,1,1\n\n1,0,x,1\n1,1,0,1\n1,1,1,0":  `line 3: "x" is not a number`,
		"0,1,1,1\n1,,1,1\n1,1,0,1\n1,1,1,0":     "line 2: a cell is empty",
		"0,1/0,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0":  `line 1: "1/0" is out of range`,
		"0\t1,500\n1\t0":                        `line 1: the "," in "1,500"`,
		"0;0,5\n1.500;0":                        `line 2: the "." in "1.500"`,
		"a,b\nb,A":                              `line 2: "A" differs from the node "a"`,
		"a,b\nb,a.":                             `line 2: "a." differs from the node "a" of line 1`,
		"from,to\na.,b\nb,a":                    `line 2: "a." differs from the node "a" of line 3`,
		"a,b\nb,a\xc2":                          `line 2: "aÂ" differs from the node "a"`,
		"a,b\nb,a\x92":                          `line 2: "a’" differs from the node "a"`,
		"cafe,b\nb,café":                        `line 2: "café" differs from the node "cafe"`,
		"cell 1,b\nb,cell  1":                   `line 2: "cell  1" differs from the node "cell 1"`,
		"0,1\n1,0\nSource: lab":                 "line 3: the last line has no number",
		"0,0,5,2\n1,0,0\n0,3,0":                 "decimals take a point",
		"[[0, 1, 1],\n [1, 0, 1],\n [1, 1, 0]]": "remove the brackets",
		"a,b,gap\nb,a,gap":                      `"sender" and "receiver"`,
		"from,to,weight\na,b\nb,a,1":            "line 2: 2 cells",
		"1,2\n2,1\n1,2\n3,1":                    "line 3: this link is also on line 1",
		"1,2\n2,x\n3,1":                         `line 2: "x" is unlike`,
		"1,2\n2,1.5\n3,1":                       `line 2: "1.5" is not the number of a node`,
		"1,2\n2,99999999999\n3,1":               "line 2",
		"a,b,x\nb,a,1\na,c,1\nb,c,1":            "line 1: this looks like a link",
		"# from to weight\na,b\nb,a,1":          "line 2: this looks like a link",
		"from,to,delay\n1,2,3\n2,1,3":           `line 1: the column "delay"`,
		banner + "coordinate complex general\n": `line 1: "complex"`,
		banner + "array real general\n":         "line 1: the file ends",

		banner + "array real general\n2 3\n":                       "line 2: the matrix is 2 x 3",
		banner + "coordinate pattern general\n2 2 2\n1 2\n":        "should have 2 entries, but has 1",
		banner + "coordinate pattern general\n2 2 1\n0 2\n":        `line 3: the row "0"`,
		banner + "coordinate pattern symmetric\n2 2 2\n1 2\n2 1\n": "line 4: this link is also on line 3",
	} {
		if _, err := Read([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", file, err, want)
		}
	}
}

func TestReadLimits(t *testing.T) {
	var names strings.Builder
	for i := range maxSize {
		fmt.Fprintf(&names, "n%d n%d\n", i, i+1)
	}
	for want, file := range map[string]string{
		"limit of 32 MB":             strings.Repeat("\n", maxFileSize+1),
		"line 2: the line is longer": "1\n" + strings.Repeat("1 ", maxLineSize),
		"limit of 2000000 lines":     strings.Repeat("\n", maxLines+1),
		"limit of 17000000 cells":    strings.Repeat("1"+strings.Repeat(",", maxCells/20+1)+"1\n", 20),
		"line 100000: the list has":  names.String(),
		"from 1 to 100000":           banner + "coordinate pattern general\n100001 100001 0",
	} {
		if _, err := Read([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("title\n,a,b\na,0,1/2\nb,\"1,5\",0")
	f.Add("# from to weight\n0 1 2\n1 0 3")
	f.Add(banner + "coordinate real symmetric\n2 2 1\n2 1 .5")
	f.Fuzz(func(t *testing.T, file string) {
		n, err := Read([]byte(file))
		if err != nil {
			return
		}
		for _, l := range n.links() {
			if badWeight(l.weight) || l.sender < 0 || l.sender >= n.Size() {
				t.Errorf("link %v in a network of %d nodes", l, n.Size())
			}
		}
	})
}
