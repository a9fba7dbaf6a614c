"""Prints the seconds that shap's two kinds of TreeSHAP take: python shap_peer.py TABLE MODEL ROWS REPEATS"""

import json
import sys
from statistics import median
from time import perf_counter

import pandas as pd
import shap
from sklearn import ensemble
from sklearn.model_selection import train_test_split

path, kind, rows, repeats = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
table = pd.read_csv(path)
x, y = table.select_dtypes("number").values, table["target"]
train_x, _, train_y, _ = train_test_split(x, y, test_size=0.2, random_state=0, stratify=y)
model = getattr(ensemble, kind)(random_state=0).fit(train_x, train_y)


def seconds(method, background):
    start = perf_counter()
    shap.TreeExplainer(model, background, feature_perturbation=method).shap_values(x[:rows], check_additivity=False)
    return perf_counter() - start


backgrounds = {"interventional": train_x[:100], "tree_path_dependent": None}
print(json.dumps({method: median(seconds(method, data) for _ in range(repeats)) for method, data in backgrounds.items()}))
