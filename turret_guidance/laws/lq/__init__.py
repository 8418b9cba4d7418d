"""The paper's linear quadratic law.

law          its feedback and open-loop forms
terminal_qp  the cheapest end point, by the paper's nine cases
"""
