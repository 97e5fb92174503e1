# The gallery of docs/papers.md. Each study leaves its result and its summary in build/gallery.

.PHONY: gallery

vpath %.toml configs configs/papers

build/gallery/%.json: %.toml build
	@mkdir -p $(@D)
	build/contin run $< -o $@ > $(@:.json=.txt)

# Every study in configs/papers is run, since some give only a table.
gallery: $(patsubst configs/papers/%.toml,build/gallery/%.json,$(wildcard configs/papers/*.toml))
gallery: build/gallery/wang-phase-pairs.json build/gallery/wang-phase-long-delay.json

# $(call picture,NAME,STUDY,FLAGS) draws docs/pictures/NAME.svg. The captions are in the docs.
define picture-rule
gallery: docs/pictures/$1.svg
docs/pictures/$1.svg: build/gallery/$2.json gallery.mk
	@mkdir -p docs/pictures
	build/contin plot $$< -o $$@ --title '' $3
endef
picture = $(eval $(picture-rule))
only = $(addprefix --branch ,$1)

$(call picture,demo,fitzhugh-nagumo,--title '33 FitzHugh-Nagumo neurons with delayed gap junctions')
$(call picture,tutorial-diagram,tutorial,--panel diagram)
$(call picture,tutorial-chart,tutorial,--branch plane)

$(call picture,orosz-fhn-1,orosz-fhn-orbits,--at M1 --panel profile --panel plane)
$(call picture,orosz-fhn-2a,fitzhugh-nagumo-rest-chart)
$(call picture,orosz-fhn-2b,fitzhugh-nagumo-rest-chart,--x omega --y kappa)
$(call picture,orosz-fhn-3,fitzhugh-nagumo-diagrams,--y 'amplitude(v)')
$(call picture,orosz-fhn-4a,orosz-fhn-orbits,--at M2)
$(call picture,orosz-fhn-4b,orosz-fhn-orbits,--at M3)
$(call picture,orosz-fhn-5,fitzhugh-nagumo-orbit-chart,--branch orbits)

$(call picture,orosz-hh-1,orosz-hh-single,--at M1 --panel profile --y V)
$(call picture,orosz-hh-2a,hodgkin-huxley-all-to-all,--panel chart)
$(call picture,orosz-hh-2b,hodgkin-huxley-all-to-all,--panel chart --x omega --y kappa)
$(call picture,orosz-hh-2c,hodgkin-huxley-directed,--panel chart --hide double-hopf)
$(call picture,orosz-hh-2d,hodgkin-huxley-directed,--panel chart --x omega --y kappa --hide double-hopf)
$(call picture,orosz-hh-3-all-to-all,hodgkin-huxley-all-to-all,--panel diagram --y 'amplitude(V)')
$(call picture,orosz-hh-3-directed,hodgkin-huxley-directed,--panel diagram --y 'amplitude(V)')
$(call picture,orosz-hh-3-spiral,hodgkin-huxley-spiral,--x tau=4.8:7.2 --y 'amplitude(V)=15:40')
$(call picture,orosz-hh-3e,orosz-hh-strong,--y 'amplitude(V)')
$(call picture,orosz-hh-4a,hodgkin-huxley-all-to-all,--at M1 --panel profile --y V)
$(call picture,orosz-hh-4b,hodgkin-huxley-all-to-all,--at M2 --panel profile --y V)

$(call picture,song-2a,hopfield-delays)
$(call picture,song-2bc,song-switches,--panel series)
$(call picture,song-3a,song-diagram,--y x1=-2.5:2.5)
$(call picture,song-3b,song-planes,--x x1_1 --y x2_1 --panel plane)
$(call picture,song-4a,hopfield-chart,$(call only,switches in-phase anti-phase in-phase-3 anti-phase-4 at-rest together apart))
$(call picture,song-4c,song-cycles,--panel series)
$(call picture,song-5,song-runs,--branch stepped-delay --panel amplitude --panel phase-difference --panel drive)
$(call picture,song-6,song-runs,--branch hysteresis --panel amplitude --panel phase-difference --panel drive)
$(call picture,song-7,song-runs,$(call only,short-pulses release ramp long-pulse) --panel series --panel drive)

$(call picture,timme-1a,timme-synchronous)
$(call picture,timme-1b,timme-irregular)
$(call picture,timme-2,timme-switching)

$(call picture,wang-4.1,wang-phase-6,--branch phase)
$(call picture,wang-4.2,wang-equal-9,$(foreach e,0.001 0.01 0.05 0.1,--branch 'wave 3 at ε = $e') --y 'max(v)')
$(call picture,wang-4.3-2,wang-equal-2,--branch 'wave 0 at ε = 0.01' --branch 'wave 1 at ε = 0.05' --y 'max(v)' --title '2 cells')
$(call picture,wang-4.3-4,wang-distance-4,--branch 'wave 0 at ε = 0.01' --branch 'wave 2 at ε = 0.05' --y 'max(v)' --title '4 cells')
$(call picture,wang-4.3-6,wang-distance-6,--branch 'wave 0 at ε = 0.01' --branch 'wave 3 at ε = 0.05' --y 'max(v)' --title '6 cells')
$(call picture,wang-4.3-8,wang-distance-8,--branch 'wave 0 at ε = 0.01' --branch 'wave 4 at ε = 0.05' --y 'max(v)' --title '8 cells')
$(call picture,wang-table-4.5-distance,wang-phase-140-distance,--panel intervals)
$(call picture,wang-table-4.5-equal,wang-phase-140,--panel intervals)
$(call picture,wang-4.5,wang-140,--branch 'in turn' --branch 'every other' --panel series)
$(call picture,wang-4.7,wang-pairs,--panel raster)
$(call picture,wang-4.8,wang-switching-distance,--panel phase-difference)
$(call picture,wang-4.9,wang-switching-equal,--panel phase-difference)
$(call picture,wang-4.11,wang-synchrony-chart,$(foreach e,0.001 0.01 0.04,--branch 'ε = $e') --y omega)
$(call picture,wang-4.12,wang-synchrony-chart,--panel chart)

$(call picture,wang-5.1,wang-fhn-delays)
$(call picture,wang-5.2,wang-fhn-charts,--panel chart --hide double-hopf)
$(call picture,wang-5.4,wang-fhn-charts,--branch 'barely firing' --x tau --y l1 --hide double-hopf)
$(call picture,wang-5.5,wang-5.5,--panel series)
$(call picture,wang-5.6,wang-5.6,--panel series --y x=-1.04:-0.92)
$(call picture,wang-5.8,wang-5.8,--panel series)
$(call picture,wang-5.9,wang-5.9,--panel series --y x=-1.25:-0.7)
$(call picture,wang-5.10,wang-ml-rest)
$(call picture,wang-5.12,wang-ml-charts,--panel chart --hide double-hopf)
$(call picture,wang-5.13,wang-5.13,--panel series --y v=-0.4:0.4)
$(call picture,wang-5.14,wang-5.14,--panel series --y v=-0.4:0.4)
$(call picture,wang-5.16,wang-ml-charts,--branch inhibitory --x tau --y l1 --hide double-hopf)
$(call picture,wang-5.17,wang-5.17,--panel series --y v=-0.4:0.4)
$(call picture,wang-5.18,wang-5.18,--panel series)
