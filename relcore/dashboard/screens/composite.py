from relcore.dashboard.page import study_page

study_page("composite")
