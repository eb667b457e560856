"""One share of a proof, as a cluster's worker would run it: share.py FORMULA PROOF NUMBER COUNT

It prints the share's status, and the seconds that it took. A worker has dqrat loaded already.
"""

import sys
import time

from dqrat.batches.shares import BLOCK, check_share
from dqrat.checking.options import Options

if __name__ == "__main__":
    *files, number, count = sys.argv[1:]
    options = Options(jobs=int(count), share=int(number), block=BLOCK, last_task=True)
    start = time.perf_counter()
    status = check_share(files, files, options, None, None).outcome.status
    print(status, "in", time.perf_counter() - start)
