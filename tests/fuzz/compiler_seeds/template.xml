<?xml version="1.0" encoding="utf-8"?>
<nta><declaration>// note
broadcast chan c[2]; int n;</declaration>
<template><name>P</name><parameter>const int[0,1] id</parameter><declaration>clock x;</declaration>
<location id="a" x="0" y="0"><name x="1" y="2">a</name><label kind="invariant">x &lt;= 3</label><label kind="exponentialrate">1:2</label></location>
<location id="b" x="90" y="0" color="#ff0000"><label kind="comments">rest</label><urgent/></location>
<branchpoint id="p" x="40" y="40"/><init ref="a"/>
<transition><source ref="a"/><target ref="p"/><label kind="select">i : int[0,1]</label><label kind="guard"><![CDATA[x > i && n < 2]]></label><label kind="synchronisation">c[i]!</label><nail x="5" y="6"/></transition>
<transition><source ref="p"/><target ref="b"/><label kind="assignment">n++, x = 0</label><label kind="probability">2</label></transition>
</template><system>Q = P(1); system Q &lt; P;</system>
<queries><query><formula>E&lt;&gt; P(0).a</formula><comment>why</comment><expect outcome="success"/></query></queries></nta>
