"""The literature that the methods cite: a short form for tables and a full reference."""

from typing import NamedTuple


class Citation(NamedTuple):
    short: str
    reference: str


def _source(authors: str, year: int, reference: str) -> Citation:
    return Citation(f"{authors} ({year})", reference)


SOURCES = {
    "akritas-1986": _source(
        "Akritas",
        1986,
        "Akritas MG (1986). Bootstrapping the Kaplan–Meier estimator. Journal of the American "
        "Statistical Association 81, 1032–1038.",
    ),
    "andersen-1982": Citation(
        "Andersen et al. (1982)",
        "Andersen PK, Borgan Ø, Gill R, Keiding N (1982). Linear nonparametric tests for "
        "comparison of counting processes, with applications to censored survival data. "
        "International Statistical Review 50, 219–244.",
    ),
    "barber-jennison-1999": _source(
        "Barber and Jennison",
        1999,
        "Barber S, Jennison C (1999). Symmetric tests and confidence intervals for survival "
        "probabilities and quantiles of censored survival data. Biometrics 55, 430–436.",
    ),
    "borkowf-2005": _source(
        "Borkowf",
        2005,
        "Borkowf CB (2005). A simple hybrid variance estimator for the Kaplan–Meier survival "
        "function. Statistics in Medicine 24, 827–851.",
    ),
    "breslow-1974": Citation(
        "Breslow (1974)",
        "Breslow N (1974). Covariance analysis of censored survival data. Biometrics 30, 89–99.",
    ),
    "brookmeyer-crowley-1982": _source(
        "Brookmeyer and Crowley",
        1982,
        "Brookmeyer R, Crowley J (1982). A confidence interval for the median survival time. "
        "Biometrics 38, 29–41.",
    ),
    "chen-chang-2007": Citation(
        "Chen and Chang (2007)",
        "Chen YI, Chang YM (2007). Covariates-dependent confidence intervals for the difference "
        "or ratio of two median survival times. Statistics in Medicine 26, 2203–2213.",
    ),
    "clopper-pearson-1934": _source(
        "Clopper and Pearson",
        1934,
        "Clopper CJ, Pearson ES (1934). The use of confidence or fiducial limits illustrated in "
        "the case of the binomial. Biometrika 26, 404–413.",
    ),
    "cox-1972": Citation(
        "Cox (1972)",
        "Cox DR (1972). Regression models and life tables (with discussion). Journal of the "
        "Royal Statistical Society, Series B 34, 187–220.",
    ),
    "delong-1994": Citation(
        "DeLong et al. (1994)",
        "DeLong DM, Guirguis GH, So YC (1994). Efficient computation of subset selection "
        "probabilities with application to Cox regression. Biometrika 81, 607–611.",
    ),
    "efron-1977": Citation(
        "Efron (1977)",
        "Efron B (1977). The efficiency of Cox's likelihood function for censored data. Journal "
        "of the American Statistical Association 72, 557–565.",
    ),
    "efron-1981": _source(
        "Efron",
        1981,
        "Efron B (1981). Censored data and the bootstrap. Journal of the American Statistical "
        "Association 76, 312–319.",
    ),
    "emerson-1982": _source(
        "Emerson",
        1982,
        "Emerson JD (1982). Nonparametric confidence intervals for the median in the presence of "
        "right censoring. Biometrics 38, 17–27.",
    ),
    "fay-2013": _source(
        "Fay et al.",
        2013,
        "Fay MP, Brittain EH, Proschan MA (2013). Pointwise confidence intervals for a survival "
        "distribution with small samples or heavy censoring. Biostatistics 14, 723–736.",
    ),
    "fay-2015": Citation(
        "Fay et al. (2015)",
        "Fay MP, Proschan MA, Brittain E (2015). Combining one-sample confidence procedures for "
        "inference in the two-sample case. Biometrics 71, 146–156.",
    ),
    "fay-brittain-2016": _source(
        "Fay and Brittain",
        2016,
        "Fay MP, Brittain EH (2016). Finite sample pointwise confidence intervals for a survival "
        "distribution with right-censored data. Statistics in Medicine, doi:10.1002/sim.6905.",
    ),
    "fleming-harrington-1991": Citation(
        "Fleming and Harrington (1991)",
        "Fleming TR, Harrington DP (1991). Counting Processes and Survival Analysis. New York: "
        "Wiley.",
    ),
    "gail-1981": Citation(
        "Gail et al. (1981)",
        "Gail MH, Lubin JH, Rubinstein LV (1981). Likelihood calculations for matched case-control "
        "studies and survival studies with tied death times. Biometrika 68, 703–707.",
    ),
    "gehan-1965": Citation(
        "Gehan (1965)",
        "Gehan EA (1965). A generalized Wilcoxon test for comparing arbitrarily singly-censored "
        "samples. Biometrika 52, 203–223.",
    ),
    "grambsch-therneau-1994": Citation(
        "Grambsch and Therneau (1994)",
        "Grambsch PM, Therneau TM (1994). Proportional hazards tests and diagnostics based on "
        "weighted residuals. Biometrika 81, 515–526.",
    ),
    "greenwood-1926": _source(
        "Greenwood",
        1926,
        "Greenwood M (1926). The natural duration of cancer. Reports on Public Health and Medical "
        "Subjects 33, 1–26.",
    ),
    "hall-wellner-1980": _source(
        "Hall and Wellner",
        1980,
        "Hall WJ, Wellner JA (1980). Confidence bands for a survival curve from censored data. "
        "Biometrika 67, 133–143.",
    ),
    "ich-e9": Citation(
        "ICH (1998)",
        "International Conference on Harmonisation (1998). E9: Statistical Principles for Clinical "
        "Trials.",
    ),
    "kaplan-meier-1958": _source(
        "Kaplan and Meier",
        1958,
        "Kaplan EL, Meier P (1958). Nonparametric estimation from incomplete observations. "
        "Journal of the American Statistical Association 53, 457–481.",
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
    "lin-2020": Citation(
        "Lin et al. (2020)",
        "Lin RS, Lin J, Roychoudhury S, et al. (2020). Alternative analysis methods for time to "
        "event endpoints under nonproportional hazards: a comparative analysis. Statistics in "
        "Biopharmaceutical Research 12, 187–198.",
    ),
    "mantel-1966": Citation(
        "Mantel (1966)",
        "Mantel N (1966). Evaluation of survival data and two new rank order statistics arising "
        "in its consideration. Cancer Chemotherapy Reports 50, 163–170.",
    ),
    "nair-1984": _source(
        "Nair",
        1984,
        "Nair VN (1984). Confidence bands for survival functions with censored data: a "
        "comparative study. Technometrics 26, 265–275.",
    ),
    "nelson-1972": _source(
        "Nelson",
        1972,
        "Nelson W (1972). Theory and applications of hazard plotting for censored failure data. "
        "Technometrics 14, 945–966.",
    ),
    "peto-1977": _source(
        "Peto et al.",
        1977,
        "Peto R, Pike MC, Armitage P, et al. (1977). Design and analysis of randomized clinical "
        "trials requiring prolonged observation of each patient. II. Analysis and examples. "
        "British Journal of Cancer 35, 1–39.",
    ),
    "peto-peto-1972": Citation(
        "Peto and Peto (1972)",
        "Peto R, Peto J (1972). Asymptotically efficient rank invariant test procedures. Journal "
        "of the Royal Statistical Society, Series A 135, 185–207.",
    ),
    "reid-1981": _source(
        "Reid", 1981, "Reid N (1981). Estimating the median survival time. Biometrika 68, 601–608."
    ),
    "rothman-1978": _source(
        "Rothman",
        1978,
        "Rothman K (1978). Estimation of confidence limits for the cumulative probability of "
        "survival in life table analysis. Journal of Chronic Diseases 31, 557–560.",
    ),
    "sander-1975": _source(
        "Sander",
        1975,
        "Sander (1975). Technical Report No. 5, Biostatistics, Stanford University.",
    ),
    "sawyer-2003": _source(
        "Sawyer",
        2003,
        "Sawyer S (2003). The Greenwood and exponential Greenwood confidence intervals in "
        "survival analysis. Technical note.",
    ),
    "schemper-smith-1996": Citation(
        "Schemper and Smith (1996)",
        "Schemper M, Smith TL (1996). A note on quantifying follow-up in studies of failure "
        "time. Controlled Clinical Trials 17, 343–346.",
    ),
    "simon-lee-1982": _source(
        "Simon and Lee",
        1982,
        "Simon R, Lee YJ (1982). Nonparametric confidence limits for survival probabilities and "
        "median survival time. Cancer Treatment Reports 66, 37–42.",
    ),
    "slud-1984": _source(
        "Slud et al.",
        1984,
        "Slud EV, Byar DP, Green SB (1984). A comparison of reflected versus test-based "
        "confidence intervals for the median survival time, based on censored data. "
        "Biometrics 40, 587–600.",
    ),
    "strawderman-1997": _source(
        "Strawderman et al.",
        1997,
        "Strawderman RL, Parzen MI, Wells MT (1997). Accurate confidence limits for quantiles "
        "under random censoring. Biometrics 53, 1399–1415.",
    ),
    "su-wei-1993": Citation(
        "Su and Wei (1993)",
        "Su JQ, Wei LJ (1993). Nonparametric estimation for the difference or ratio of median "
        "failure times. Biometrics 49, 603–607.",
    ),
    "tarone-ware-1977": Citation(
        "Tarone and Ware (1977)",
        "Tarone RE, Ware J (1977). On distribution-free tests for equality of survival "
        "distributions. Biometrika 64, 156–160.",
    ),
    "venzon-moolgavkar-1988": Citation(
        "Venzon and Moolgavkar (1988)",
        "Venzon DJ, Moolgavkar SH (1988). A method for computing profile-likelihood-based "
        "confidence intervals. Applied Statistics 37, 87–94.",
    ),
    "therneau-2012": _source(
        "Therneau",
        2012,
        "Therneau T (2012). A Package for Survival Analysis in S. R package survival, version "
        "2.36-12.",
    ),
    "thomas-grunkemeier-1975": _source(
        "Thomas and Grunkemeier",
        1975,
        "Thomas DR, Grunkemeier GL (1975). Confidence interval estimation of survival "
        "probabilities for censored data. Journal of the American Statistical Association 70, "
        "865–871.",
    ),
}
