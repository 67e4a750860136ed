"""Log-likelihoods with analytic scores and Hessians. They see arrays, and know nothing of tables or options."""
