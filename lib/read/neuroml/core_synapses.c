/* NeuroML's core types for synapses, with the names and the mathematics of its Synapses.xml. They
 * are LEMS, so that a file's own types can extend them and both are read in one way. */
#include "read/neuroml/synapses.h"

/* clang-format off */
#define TYPE(name, base, members) \
    "<ComponentType name='" name "' extends='" base "'>" members "</ComponentType>\n"
#define GIVEN(name, dimension) "<Parameter name='" name "' dimension='" dimension "'/>"
#define WEIGHT "<Property name='weight' dimension='none' defaultValue='1'/>"
#define DYNAMICS(parts) "<Dynamics>" parts "</Dynamics>"
#define IS(name, dimension, value) \
    "<DerivedVariable name='" name "' dimension='" dimension "' value='" value "'/>"
#define PRODUCT(name, children) \
    "<DerivedVariable name='" name "' select='" children "[*]/" name "' reduce='multiply'/>"
#define STATE(name, dimension, slope) \
    "<StateVariable name='" name "' dimension='" dimension "'/>" \
    "<TimeDerivative variable='" name "' value='" slope "'/>"
#define SET(name, value) "<StateAssignment variable='" name "' value='" value "'/>"
#define ON_START(assignments) "<OnStart>" assignments "</OnStart>"
#define ON_EVENT(assignments) "<OnEvent port='in'>" assignments "<EventOut/></OnEvent>"

#define CURRENT IS("i", "current", "g*(erev - v)")
#define CONDUCTANCE(value) IS("g", "conductance", value) CURRENT
#define UNIT_PEAK(n) \
    "<DerivedParameter name='peakTime" n "' value='log(tauDecay" n "/tauRise)" \
    "*tauRise*tauDecay" n "/(tauDecay" n " - tauRise)'/>" \
    "<DerivedParameter name='waveformFactor" n "' value='1/(exp(-peakTime" n "/tauDecay" n ")" \
    " - exp(-peakTime" n "/tauRise))'/>"
#define TWO_STATES(size) \
    STATE("A", "none", "-A/tauRise") STATE("B", "none", "-B/tauDecay") \
    ON_EVENT(SET("A", "A + " size "*waveformFactor") SET("B", "B + " size "*waveformFactor"))
#define RESOURCES STATE("R", "none", "(1 - R)/tauRec") IS("plasticityFactor", "none", "R*U")

const char *const dexpeak_core_synapses[] = {
    "<Lems>",
    TYPE("baseVoltageDepSynapse", "baseSynapse", "")
    TYPE("baseCurrentBasedSynapse", "baseSynapse", "")
    TYPE("baseConductanceBasedSynapse", "baseSynapse",
         GIVEN("gbase", "conductance") GIVEN("erev", "voltage"))
    TYPE("baseConductanceBasedSynapseTwo", "baseSynapse",
         GIVEN("gbase1", "conductance") GIVEN("gbase2", "conductance") GIVEN("erev", "voltage")),

    TYPE("alphaCurrentSynapse", "baseCurrentBasedSynapse",
         WEIGHT GIVEN("tau", "time") GIVEN("ibase", "current")
         DYNAMICS(STATE("J", "current", "-J/tau") STATE("I", "current", "(exp(1)*J - I)/tau")
                  IS("i", "current", "I") ON_EVENT(SET("J", "J + weight*ibase")))),
    TYPE("expOneSynapse", "baseConductanceBasedSynapse",
         WEIGHT GIVEN("tauDecay", "time")
         DYNAMICS(STATE("g", "conductance", "-g/tauDecay") CURRENT
                  ON_EVENT(SET("g", "g + weight*gbase")))),
    TYPE("alphaSynapse", "baseConductanceBasedSynapse",
         WEIGHT GIVEN("tau", "time")
         DYNAMICS(STATE("A", "conductance", "-A/tau") CURRENT
                  STATE("g", "conductance", "(exp(1)*A - g)/tau")
                  ON_EVENT(SET("A", "A + weight*gbase")))),
    TYPE("expTwoSynapse", "baseConductanceBasedSynapse",
         WEIGHT GIVEN("tauRise", "time") GIVEN("tauDecay", "time") UNIT_PEAK("")
         DYNAMICS(TWO_STATES("weight") CONDUCTANCE("gbase*(B - A)")))
    TYPE("stdpSynapse", "expTwoSynapse", ""),

    /* Here A is a conductance, so that nothing is divided by gbase1 + gbase2. */
    TYPE("expThreeSynapse", "baseConductanceBasedSynapseTwo",
         WEIGHT GIVEN("tauRise", "time") GIVEN("tauDecay1", "time") GIVEN("tauDecay2", "time")
         UNIT_PEAK("1") UNIT_PEAK("2")
         DYNAMICS(STATE("A", "conductance", "-A/tauRise") STATE("B", "none", "-B/tauDecay1")
                  STATE("C", "none", "-C/tauDecay2") CONDUCTANCE("gbase1*B + gbase2*C - A")
                  ON_EVENT(SET("A", "A + weight*(gbase1*waveformFactor1 + gbase2*waveformFactor2)")
                           SET("B", "B + weight*waveformFactor1")
                           SET("C", "C + weight*waveformFactor2")))),

    TYPE("blockingPlasticSynapse", "expTwoSynapse",
         "<Children name='plasticityMechanisms' type='basePlasticityMechanism'/>"
         "<Children name='blockMechanisms' type='baseBlockMechanism'/>"
         DYNAMICS(PRODUCT("plasticityFactor", "plasticityMechanisms")
                  PRODUCT("blockFactor", "blockMechanisms")
                  TWO_STATES("weight*plasticityFactor") CONDUCTANCE("blockFactor*gbase*(B - A)"))),
    TYPE("voltageConcDepBlockMechanism", "baseBlockMechanism",
         GIVEN("blockConcentration", "concentration") GIVEN("scalingConc", "concentration")
         GIVEN("scalingVolt", "voltage")
         DYNAMICS(IS("blockFactor", "none",
                     "1/(1 + blockConcentration/scalingConc*exp(-v/scalingVolt))"))),
    TYPE("tsodyksMarkramDepMechanism", "basePlasticityMechanism",
         GIVEN("initReleaseProb", "none") GIVEN("tauRec", "time")
         DYNAMICS(RESOURCES IS("U", "none", "initReleaseProb") ON_START(SET("R", "1"))
                  ON_EVENT(SET("R", "R*(1 - U)")))),
    TYPE("tsodyksMarkramDepFacMechanism", "basePlasticityMechanism",
         GIVEN("initReleaseProb", "none") GIVEN("tauRec", "time") GIVEN("tauFac", "time")
         DYNAMICS(RESOURCES STATE("U", "none", "(initReleaseProb - U)/tauFac")
                  ON_START(SET("R", "1") SET("U", "initReleaseProb"))
                  ON_EVENT(SET("R", "R*(1 - U)") SET("U", "U + initReleaseProb*(1 - U)")))),

    /* A doubleSynapse is read as its two parts, and the others take no events. */
    TYPE("doubleSynapse", "baseSynapse", "") TYPE("gapJunction", "baseSynapse", "")
    TYPE("baseGradedSynapse", "baseSynapse", "") TYPE("silentSynapse", "baseSynapse", "")
    TYPE("linearGradedSynapse", "baseSynapse", "") TYPE("gradedSynapse", "baseSynapse", ""),
    "</Lems>",
    NULL};
/* clang-format on */
