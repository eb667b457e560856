"""One share of a proof, as a cluster's worker would run it: share.py FORMULA PROOF NUMBER COUNT

It prints the share's status, and the seconds that it took. A worker has dqrat loaded already.
"""

import sys
import time

from dqrat.batches.shares import SECTION, check_share
from dqrat.certificates.checking import Request
from dqrat.checking.inputs import Effort

if __name__ == "__main__":
    *files, number, count = sys.argv[1:]
    effort = Effort(shares=int(count), share=int(number), section=SECTION, ends_process=True)
    start = time.perf_counter()
    status = check_share(Request(*files, effort=effort), files, None, None).outcome.status
    print(status, "in", time.perf_counter() - start)
