import csv
import shutil
import subprocess

import pytest


def test_csv_has_counts_or_watches(pstep, multiply_trace):
    counts = pstep("export", multiply_trace, "--format", "csv", "--from", 4, "--to", 4).out
    assert ["4", "2", "0/2", "d", "11"] in csv.reader(counts.splitlines())
    watched = pstep(
        "export", multiply_trace, "--watch", "d in 2", "--watch", "-step/2"
    ).out.splitlines()
    assert (watched[0], watched[6]) == ("step,d in 2,'-step/2", "5,11,-2.5")
    values = pstep("watch", multiply_trace, "d in 2", "--json").json["watches"]["d in 2"]
    assert values == [0] * 4 + [11] * 12 + [55] * 7 + [0] * 3
    assert "60┤" in pstep("watch", multiply_trace, "d in 2").out


def test_latex_is_in_the_papers_style(pstep, traced):
    pstep("run", "multiply", "-p", "m=0", "-p", "n=1", "-o", "zero.ptrace")
    written = pstep("export", "zero.ptrace", "--format", "latex", "--from", 1, "--to", 1).out
    assert r"$C_1 = [[k_2 y_0]_1^0 [\ ]_2^0 b_1]_0^0, (RS_1, RS_{19})$" in written.replace(
        "\\allowbreak\\;\n", " "
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_whatever_the_names(pstep, traced):
    trace = traced("init [ñ' α_1^2 <\"a\",1> 中 a_b_c x'_{1,2}^3]_{M'_1}\n[ñ' -> b]_*", "a_%$#")
    assert pstep("export", trace, "-o", "out.tex").status == 0
    subprocess.run(["pdflatex", "-halt-on-error", "out.tex"], check=True, capture_output=True)
