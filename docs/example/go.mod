module example

go 1.26.8

require github.com/contin-dde/contin v0.0.0

require (
	github.com/agnivade/levenshtein v1.2.2 // indirect
	github.com/james-bowman/sparse v0.0.0-20210729090128-1e6c7dd483e9 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/text v0.44.0 // indirect
	gonum.org/v1/gonum v0.17.0 // indirect
)

// Outside this repository, remove this line and run: go get github.com/contin-dde/contin@latest
replace github.com/contin-dde/contin => ../..
