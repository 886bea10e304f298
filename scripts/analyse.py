from spanrisk.study.job import run_job
from spanrisk.study.jobs.analyse import analyse

if __name__ == "__main__":
    run_job(analyse)
