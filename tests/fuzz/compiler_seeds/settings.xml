<nta><declaration>/** TEST_FILENAME case */
string s = "a"; int n; clock x, y;</declaration>
<template><name>P</name>
<location id="a" x="0" y="0"><name>a</name><label kind="testcodeEnter">on($(n));</label><label kind="testcodeExit">off();</label></location>
<location id="b" x="-2147483648" y="2147483647"><name x="9" y="9" color="#00ff00">b</name></location><init ref="a"/>
<transition color="#0000ff" controllable="false"><source ref="a"/><target ref="b"/><label kind="assignment" x="3" y="4">y = x, n++</label><label kind="testcode">press();</label><nail x="2000000000" y="-7"/></transition>
</template><system>system P; progress { n; }</system>
<queries><option key="--epsilon" value="0.1"/><query><formula>Pr[&lt;=2](&lt;&gt; P.b)</formula><comment>Name: likely
EXPECT: 0.5</comment><option key="--seed" value="3"/></query>
<query><formula>P.a --&gt; P.b within 2</formula><comment/></query></queries></nta>
