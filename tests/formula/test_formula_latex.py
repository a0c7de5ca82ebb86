"""The LaTeX compiles, and fits the page of the class article."""
import re
import shutil
import subprocess

import pytest

RANGES = "--params data/ranges.csv"
PAPER = "tau_er=7 tau_ed=16 tau_ir=13 tau_id=27 P=2 delta_min=2.54 m=18.15 k=1.43"
DERIVATIONS = ["", "--ratios", RANGES, PAPER,
               "g_e=1 tau_er=3 tau_ed=3 g_i=0.2 tau_ir=0 tau_id=10 delta_i=1"]
FORMULAS = ["peak", "peak " + RANGES, "peak --diff g_e " + PAPER, "peak --diff tau_er --ratios",
            "peak t=1..12", "peak tau_er=3.3 tau_ed=3.3 tau_ir=0", "peak beta=1 rho_e=3 rho_i=3",
            "peak tau_er=0 rho_i=1", "peak tau_er=0 tau_ir=0", "peak tau_er=0", "E", "P_onset",
            "C_prime_prime --diff tau_ir", "C_prime_prime " + RANGES, "t_approx --diff tau_er",
            "theta_e --diff tau_ed", "P_onset --diff beta --ratios", "I --diff delay_k"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_formula_fits_the_page(dexpeak, tmp_path):
    def latex(words):
        return dexpeak("formula", *words.split(), "--as", "latex").stdout

    # In a box of its own a formula is not squeezed to fit.
    body = [latex(words) for words in DERIVATIONS]
    body += [f"\\par\\bigskip\\hbox to \\linewidth{{\\hfil$\\displaystyle {latex(words)}$}}\n"
             for words in FORMULAS]
    (tmp_path / "page.tex").write_text("\\documentclass{article}\\usepackage{amsmath}\n"
                                       f"\\begin{{document}}\n{''.join(body)}\\end{{document}}\n")
    done = subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout
    assert not re.findall("Overfull.*", done.stdout)
