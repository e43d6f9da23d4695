"""One small spiking system in each format of other tools, and a search of all its runs.

The neuron `src` emits in steps 1 and 2. `relay` fires with a delay in step 2, and so loses the
second spike, and emits in step 3.
"""

import json

from pstep.core.engine.conflicts import Choices, Effort
from pstep.core.engine.engine import Engine
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.outcome import step_of

JSON = r"""{
  "neurons": [
    {"id": "in_{0}", "type": "input", "position": {"x": 0, "y": 5}, "content": "0^{3}2"},
    {"id": "src", "type": "regular", "position": {"x": 10, "y": 5}, "content": 2,
     "rules": ["a^{+}/a\\to a;0"]},
    {"id": "relay", "type": "regular", "position": {"x": 20, "y": 7.5}, "content": 0,
     "rules": ["a^{2}\\to\\lambda",
               "a\\left(a^{2}\\right)^{\\ast}/a \\rightarrow a;1"]},
    {"id": "env_{out}", "type": "output", "position": {"x": 30, "y": 5}, "content": "0110"}
  ],
  "synapses": [
    {"from": "in_{0}", "to": "relay", "weight": 1},
    {"from": "src", "to": "relay", "weight": 1},
    {"from": "relay", "to": "env_{out}", "weight": 3}
  ]
}
"""
XML = """<?xml version="1.0" encoding="utf-8"?>
<content>
  <c'0><id>c'0</id><position><x>0</x><y>5</y></position>
    <isInput>true</isInput><bitstring>0,0,0,2</bitstring><out>e1,1</out></c'0>
  <src><id>src</id><position><x>10</x><y>5</y></position>
    <rules>a+/a-&gt;a;0</rules><startingSpikes>7</startingSpikes><delay>0</delay><spikes>2</spikes>
    <out>e1,1</out><outWeights><e1,1>1</e1,1><gone>5</gone><out>2</out></outWeights></src>
  <e1,1><id>e1,1</id><position><x>20</x><y>7.5</y></position>
    <rules>2a/2a-&gt;0;0 a(2a)*/a-&gt;a;1</rules><spikes>0</spikes><isOutput>false</isOutput>
    <out>out</out><outWeights><out>3</out></outWeights></e1,1>
  <out><id>out</id><position><x>30</x><y>5</y></position>
    <isOutput>true</isOutput><spikes>2</spikes><bitstring>0,1,1</bitstring></out>
</content>
"""
SNAPSE = """neurons = [N0, N1, O2]:
N0{
\tspikes = 2:
\trules = {[a+/a->a;0]}:
\toutsynapses = [N1]:
\tdelay = -4:
\tstoredGive = 1:
\tposition = (-1.5,2,-7.6E-06):
}
N1{
\tspikes = 0:
\trules = {[aa/aa->0;0], [a(aa)*/a->aaa;1]}:
\toutsynapses = [O2]:
\toutputNeuron = False:
\tposition = (0,1,0):
}
N2{
\tspikes = 0:
\trules = {[]}:
\toutsynapses = []:
\toutputNeuron = True:
\tbitString = null:
\tposition = (1.5,-3,0):
}
"""
PLINGUA = """@model<spiking_psystems>
def main() {
  @mu = src, r{i} : 1<=i<=1;
  @ms(src) = a*2;
  @marcs = (src, r{1});
  @min = r{1}; @minst = (4, 2); @mout = r{1}; @mseq = 0; @moutres_natural(2, true, false);
  [a --> a]'src "a+";
  [a*2 --> #]'r{1};
  [a --> a*3]'r{i} "a(a{2})*" :: i : 1<=i<=1;
}
"""


def websnapse(neurons, synapses=()):
    """JSON, from ids with their spikes and rules, and pairs or triples. A text is an input."""
    listed = [
        {"id": id, "type": "output"}
        if each is None
        else {"id": id, "type": "input", "content": each}
        if isinstance(each, str)
        else {"id": id, "type": "regular", "content": each[0], "rules": each[1:]}
        for id, each in neurons.items()
    ]
    links = [{"from": a, "to": b, "weight": (*weight, 1)[0]} for a, b, *weight in synapses]
    return json.dumps({"neurons": listed, "synapses": links}, indent=1)


def all_runs(model, steps):
    """For each run of at most `steps`: whether it halts, its last step, and its outputs' trains."""
    index, outputs = RuleIndex(model), model.network.outputs
    pending = [(Engine(model).configuration, ("",) * len(outputs))]
    while pending:
        now, trains = pending.pop()
        if (halted := Engine(model, 0, now.copy()).halted) or now.step == steps:
            yield halted, now.step, trains
            continue
        for selection in Choices(model, index.allowed(now)).selections(Effort(10**6)):
            step, after = step_of(model, now, selection), now.copy()
            step.apply(after)
            digits = (str(step.output.get(id, 0)) for id in outputs)
            pending.append((after, tuple(map(str.__add__, trains, digits))))
