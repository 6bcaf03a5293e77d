"""The paper of Zinn-Justin and Jentschura (arXiv:1006.4748), recomputed."""
