from spanrisk.study.job import run_job
from spanrisk.study.jobs.measure import measure_records

if __name__ == "__main__":
    run_job(measure_records)
