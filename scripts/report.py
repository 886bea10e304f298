from spanrisk.study.job import run_job
from spanrisk.study.jobs.report import report

if __name__ == "__main__":
    run_job(report)
