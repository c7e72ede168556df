<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE nta PUBLIC "-//Uppaal Team//DTD Flat System 1.6//EN" "http://www.it.uu.se/research/group/darts/uppaal/flat-1_6.dtd">
<nta>
	<declaration>// Time is scaled by a factor of 2: 2 units here are one of the source model.

// The files of this folder are as users of release 1.0 have stored them. They must never change.
broadcast chan go;
int[0,2] n;</declaration>
	<template>
		<name>Arm</name>
		<declaration>clock x_weld;
clock y;
int[0,1] cfg;</declaration>
		<location id="id0" x="148" y="-507">
			<name x="40" y="-524">idle</name>
			<label kind="invariant" x="40" y="-507">x_weld &lt;= 6</label>
		</location>
		<location id="id1" x="148" y="-280">
			<name x="40" y="-297">busy</name>
			<label kind="invariant" x="40" y="-280">x_weld &lt;= 4</label>
		</location>
		<location id="id2" x="148" y="-135">
			<name x="80" y="-152">done</name>
			<label kind="invariant" x="80" y="-135">y &lt;= 8</label>
		</location>
		<location id="id3" x="148" y="-20">
			<name x="96" y="-28">lost</name>
		</location>
		<init ref="id0"/>
		<transition>
			<source ref="id0"/>
			<target ref="id1"/>
			<label kind="select" x="37" y="-445">i : int[0,1]</label>
			<label kind="guard" x="37" y="-428">cfg == 0 &amp;&amp; x_weld &gt;= 3</label>
			<label kind="synchronisation" x="37" y="-411">go!</label>
			<label kind="assignment" x="37" y="-394">n = i + 1, x_weld = 0</label>
			<label kind="comments" x="37" y="-377">start weld
on grab</label>
			<nail x="46" y="-471"/>
			<nail x="7" y="-407"/>
			<nail x="16" y="-354"/>
			<nail x="39" y="-322"/>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id2"/>
			<label kind="guard" x="160" y="-218">x_weld &gt;= 4</label>
			<label kind="assignment" x="160" y="-201">y = 0</label>
		</transition>
		<transition>
			<source ref="id2"/>
			<target ref="id3"/>
			<label kind="guard" x="160" y="-86">y &gt; 2 &amp;&amp; n == 0</label>
		</transition>
		<transition>
			<source ref="id0"/>
			<target ref="id1"/>
			<label kind="guard" x="265" y="-428">cfg == 1</label>
			<label kind="synchronisation" x="265" y="-411">go!</label>
			<label kind="assignment" x="265" y="-394">x_weld = 0</label>
			<label kind="comments" x="265" y="-377">start weld</label>
			<nail x="224" y="-466"/>
			<nail x="252" y="-407"/>
			<nail x="244" y="-354"/>
			<nail x="224" y="-322"/>
		</transition>
		<transition>
			<source ref="id0"/>
			<target ref="id0"/>
			<label kind="guard" x="216" y="-532">cfg == 0</label>
			<label kind="assignment" x="216" y="-515">cfg = 1</label>
			<label kind="comments" x="216" y="-498">rule hurry</label>
			<nail x="208" y="-532"/>
			<nail x="208" y="-481"/>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id1"/>
			<label kind="guard" x="216" y="-305">cfg == 1</label>
			<label kind="assignment" x="216" y="-288">cfg = 0</label>
			<label kind="comments" x="216" y="-271">rule brake</label>
			<nail x="208" y="-305"/>
			<nail x="208" y="-254"/>
		</transition>
	</template>
	<template>
		<name>Belt</name>
		<location id="id4" x="76" y="-135">
			<name x="0" y="-143">waiting</name>
		</location>
		<location id="id5" x="76" y="-20">
			<name x="8" y="-28">moving</name>
		</location>
		<init ref="id4"/>
		<transition>
			<source ref="id4"/>
			<target ref="id5"/>
			<label kind="synchronisation" x="88" y="-86">go?</label>
		</transition>
	</template>
	<system>system Arm, Belt;</system>
	<queries>
		<query>
			<formula>A[] !deadlock</formula>
			<comment>Name: stuck</comment>
			<expect outcome="failure" type="symbolic" value="false"/>
		</query>
		<query>
			<formula>E&lt;&gt; Arm.cfg == 1</formula>
			<comment>Name: rewired</comment>
		</query>
		<query>
			<formula>sup{Arm.done}: Arm.y</formula>
			<comment>Name: longest</comment>
			<expect outcome="success" type="value" value="8"/>
		</query>
		<query>
			<formula>bounds{Arm.busy}: n</formula>
			<comment>Name: values</comment>
		</query>
	</queries>
</nta>
