<Lems>
    <chain id="chain" size="2nS" first="0.001s" rate="0.25per_ms" erev="-0.07V"/>
    <pair id="pair" size="3nS" fast="2ms" slow="30ms" erev="5mV">
        <release type="facilitation" rest="0.1" step="0.35" fading="80ms" recovery="50ms"/>
    </pair>

    <ComponentType name="chain" extends="baseVoltageDepSynapse">
        <Parameter name="size" dimension="conductance"/>
        <Parameter name="first" dimension="time"/>
        <Parameter name="rate" dimension="per_time"/>
        <Parameter name="erev" dimension="voltage"/>
        <Dynamics>
            <StateVariable name="a" dimension="none"/>
            <StateVariable name="b" dimension="none"/>
            <StateVariable name="g" dimension="conductance" exposure="g"/>
            <DerivedVariable name="i" dimension="current" exposure="i" value="-g*(v - erev)"/>
            <TimeDerivative variable="a" value="-a/first"/>
            <TimeDerivative variable="b" value="a/first - rate*b"/>
            <TimeDerivative variable="g" value="rate*(size*b - g)"/>
            <OnEvent port="in"><StateAssignment variable="a" value="a + 1"/></OnEvent>
        </Dynamics>
    </ComponentType>

    <ComponentType name="pair" extends="baseVoltageDepSynapse">
        <Parameter name="size" dimension="conductance"/>
        <Parameter name="fast" dimension="time"/>
        <Parameter name="slow" dimension="time"/>
        <Parameter name="erev" dimension="voltage"/>
        <Constant name="steepness" dimension="voltage" value="16mV"/>
        <Child name="release" type="basePlasticityMechanism"/>
        <Dynamics>
            <StateVariable name="p" dimension="none"/>
            <StateVariable name="q" dimension="none"/>
            <DerivedVariable name="share" dimension="none" select="release/plasticityFactor"/>
            <DerivedVariable name="g_fast" dimension="conductance" value="size*p"/>
            <DerivedVariable name="g_slow" dimension="conductance"
                             value="size*q/(1 + 0.3*exp(-v/steepness))"/>
            <DerivedVariable name="i" dimension="current" exposure="i"
                             value="(g_fast + g_slow)*(erev - v)"/>
            <TimeDerivative variable="p" value="-p/fast"/>
            <TimeDerivative variable="q" value="p/fast - q/slow"/>
            <OnEvent port="in">
                <StateAssignment variable="p" value="p + share"/>
                <EventOut port="relay"/>
            </OnEvent>
        </Dynamics>
    </ComponentType>

    <ComponentType name="facilitation" extends="basePlasticityMechanism">
        <Parameter name="rest" dimension="none"/>
        <Parameter name="step" dimension="none"/>
        <Parameter name="fading" dimension="time"/>
        <Parameter name="recovery" dimension="time"/>
        <Dynamics>
            <StateVariable name="u" dimension="none"/>
            <StateVariable name="x" dimension="none"/>
            <DerivedVariable name="plasticityFactor" dimension="none" value="u*x"/>
            <TimeDerivative variable="u" value="(rest - u)/fading"/>
            <TimeDerivative variable="x" value="(1 - x)/recovery"/>
            <OnStart>
                <StateAssignment variable="u" value="rest"/>
                <StateAssignment variable="x" value="1"/>
            </OnStart>
            <OnEvent port="in">
                <StateAssignment variable="u" value="u + step*(1 - u)"/>
                <StateAssignment variable="x" value="x - plasticityFactor"/>
            </OnEvent>
        </Dynamics>
    </ComponentType>
</Lems>
