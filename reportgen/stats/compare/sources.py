"""The literature that only the comparisons cite."""

from reportgen.stats.sources import Citation

SOURCES = {
    "breslow-1974": Citation(
        "Breslow (1974)",
        "Breslow N (1974). Covariance analysis of censored survival data. Biometrics 30, 89–99.",
    ),
    "chen-chang-2007": Citation(
        "Chen and Chang (2007)",
        "Chen YI, Chang YM (2007). Covariates-dependent confidence intervals for the difference "
        "or ratio of two median survival times. Statistics in Medicine 26, 2203–2213.",
    ),
    "cox-1972": Citation(
        "Cox (1972)",
        "Cox DR (1972). Regression models and life tables (with discussion). Journal of the "
        "Royal Statistical Society, Series B 34, 187–220.",
    ),
    "efron-1977": Citation(
        "Efron (1977)",
        "Efron B (1977). The efficiency of Cox's likelihood function for censored data. Journal "
        "of the American Statistical Association 72, 557–565.",
    ),
    "fay-2015": Citation(
        "Fay et al. (2015)",
        "Fay MP, Proschan MA, Brittain E (2015). Combining one-sample confidence procedures for "
        "inference in the two-sample case. Biometrics 71, 146–156.",
    ),
    "karrison-1997": Citation(
        "Karrison (1997)",
        "Karrison T (1997). Use of Irwin's restricted mean as an index for comparing survival in "
        "different treatment groups: interpretation and power considerations. Controlled "
        "Clinical Trials 18, 151–167.",
    ),
    "kim-2001": Citation(
        "Kim (2001)",
        "Kim J (2001). Confidence intervals for the difference of median survival times using "
        "the stratified Cox proportional hazards model. Biometrical Journal 43, 781–790.",
    ),
    "mantel-1966": Citation(
        "Mantel (1966)",
        "Mantel N (1966). Evaluation of survival data and two new rank order statistics arising "
        "in its consideration. Cancer Chemotherapy Reports 50, 163–170.",
    ),
    "schemper-smith-1996": Citation(
        "Schemper and Smith (1996)",
        "Schemper M, Smith TL (1996). A note on quantifying follow-up in studies of failure "
        "time. Controlled Clinical Trials 17, 343–346.",
    ),
    "su-wei-1993": Citation(
        "Su and Wei (1993)",
        "Su JQ, Wei LJ (1993). Nonparametric estimation for the difference or ratio of median "
        "failure times. Biometrics 49, 603–607.",
    ),
}
