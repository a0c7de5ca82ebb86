dist_pkgdata_DATA += data/ranges.csv data/ranges.md data/box.csv data/kinetics.csv data/normalisation.csv data/events.csv
dist_pkgdata_DATA += data/hodgkin-huxley.eqs data/opening-rate.eqs data/wang-buzsaki.eqs
dist_pkgdata_DATA += data/synapses.nml data/potassium.nml data/calcium.nml data/traub.py
dist_pkgdata_DATA += data/simulated-epsc.csv data/simulated-ipsc.csv data/simulated-evoked.csv
dist_pkgdata_DATA += data/sodium.mod data/plasticity.csv
dist_pkgdata_DATA += data/chain.eqs
dist_pkgdata_DATA += data/glutamate.mod
dist_pkgdata_DATA += data/receptors.nml data/pathways.py
dist_pkgdata_DATA += data/simulated-cells.csv data/simulated-amplitudes.csv \
	data/simulated-cell-a.csv data/simulated-cell-b.csv data/simulated-cell-c.csv \
	data/simulated-cell-d.csv data/simulated-cell-e.csv data/simulated-cell-f.csv
