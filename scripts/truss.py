from spanrisk.study.job import run_job
from spanrisk.study.jobs.assess import assess

if __name__ == "__main__":
    run_job(assess)
